// Memory for tables of weights.
#pragma once
#include <cstdlib>
#include <cstring>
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

}  // namespace treeconv
