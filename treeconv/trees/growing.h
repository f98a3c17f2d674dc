// See growing.pxd.
#pragma once
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace treeconv {

template <class T, class A, class V>
inline void fill(std::vector<T, A>& vector, size_t size, const V& value) {
    vector.assign(size, T(value));
}

template <class T, class A> inline void grow_to(std::vector<T, A>& vector, size_t size) {
    if (vector.size() < size) vector.resize(size);
}

template <class C> inline void copy_to(C& target, const C& source) { target = source; }

template <class K, class V> inline V* entry(std::unordered_map<K, V>& map, int64_t key) {
    return &map[K(key)];
}

}  // namespace treeconv
