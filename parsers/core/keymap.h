// A map from hashes to numbers, for lookups that happen several times for each word.
#pragma once
#include <cstdint>
#include <vector>

namespace treeconv {

class KeyMap {
    struct Entry {
        uint32_t key;
        uint32_t value;  // 0 marks a free place
    };
    std::vector<Entry> entries = std::vector<Entry>(2);
    size_t used = 0;

    size_t first_place(uint32_t key) const { return (key * 0x9E3779B1u) >> 8 & (entries.size() - 1); }

    size_t place(uint32_t key) const {
        const size_t mask = entries.size() - 1;
        size_t at = first_place(key);
        while (entries[at].value && entries[at].key != key) at = (at + 1) & mask;
        return at;
    }

  public:
    // 0 if the key is missing.
    uint32_t get(uint32_t key) const { return entries[place(key)].value; }

    // Where `get` will look first, for a caller that wants to prefetch it.
    const void* address_for(uint32_t key) const { return &entries[first_place(key)]; }

    void set(uint32_t key, uint32_t value) {
        if (4 * ++used > entries.size()) {
            std::vector<Entry> old(2 * entries.size());
            old.swap(entries);
            for (const Entry& entry : old)
                if (entry.value) entries[place(entry.key)] = entry;
        }
        entries[place(key)] = {key, value};
    }
};

}  // namespace treeconv
