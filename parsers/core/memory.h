// Memory for tables of weights.
#pragma once
#include <cstdlib>
#include <new>
#ifdef __linux__
#include <sys/mman.h>
#endif

namespace treeconv {

// Lookups are random, so huge pages save most of the address translation. `free` releases it.
inline void* allocate_table(size_t bytes) {
#ifdef __linux__
    const size_t huge = size_t(1) << 21;
    void* table = nullptr;
    if (posix_memalign(&table, bytes >= huge ? huge : 64, bytes + 1)) return nullptr;
    if (bytes >= huge) madvise(table, bytes, MADV_HUGEPAGE);
    return table;
#else
    return malloc(bytes + 1);
#endif
}

// For a std::vector whose rows are loaded a cache line at a time.
template <class T> struct LineAllocator {
    using value_type = T;
    static constexpr std::align_val_t LINE{64};

    LineAllocator() = default;
    template <class U> LineAllocator(const LineAllocator<U>&) {}
    T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), LINE)); }
    void deallocate(T* values, size_t) { operator delete(values, LINE); }
    bool operator==(const LineAllocator&) const { return true; }
    bool operator!=(const LineAllocator&) const { return false; }
};

}  // namespace treeconv
