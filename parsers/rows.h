// Tables of weights: their memory, and sums of their rows.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>
#ifdef __linux__
#include <sys/mman.h>
#endif

// Where the loader can choose at run time, add a version for AVX2. Integer sums are the same.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && defined(__OPTIMIZE__)
#define TREECONV_VECTORIZED __attribute__((target_clones("avx2", "default"), optimize("O3")))
#else
#define TREECONV_VECTORIZED
#endif

#ifdef __GNUC__
#define treeconv_prefetch(address) __builtin_prefetch(address)
#else
#define treeconv_prefetch(address) ((void)0)
#endif

namespace treeconv {

// Zeroed memory. Lookups are random, so huge pages save most of the address translation.
inline void* allocate_table(size_t bytes) {
#ifdef __linux__
    const size_t huge = size_t(1) << 21;
    void* table = nullptr;
    if (posix_memalign(&table, bytes >= huge ? huge : 64, bytes)) return nullptr;
    if (bytes >= huge) madvise(table, bytes, MADV_HUGEPAGE);
    return memset(table, 0, bytes);
#else
    return calloc(bytes, 1);
#endif
}

template <int WIDTH>
inline void sum_block(const int16_t* table, const uint32_t* features, int count, uint32_t mask,
                      int32_t* out) {
    int32_t sums[WIDTH] = {};
    for (int i = 0; i < count; ++i) {
        const int16_t* row = table + (features[i] & mask);
        for (int k = 0; k < WIDTH; ++k) sums[k] += row[k];
    }
    memcpy(out, sums, sizeof sums);
}

// Sum `width` columns, a multiple of 8, over the rows that the features select.
TREECONV_VECTORIZED
static void sum_rows(const int16_t* table, const uint32_t* features, int count, uint32_t mask,
                     int width, int32_t* out) {
    int done = 0;
    for (; width - done >= 32; done += 32)
        sum_block<32>(table + done, features, count, mask, out + done);
    if (width - done >= 16) {
        sum_block<16>(table + done, features, count, mask, out + done);
        done += 16;
    }
    if (done < width) sum_block<8>(table + done, features, count, mask, out + done);
}

// For each stored instance, the summed weight of the features that it shares with `features`.
// Instances are stored feature by feature.
TREECONV_VECTORIZED
static void sum_overlap(const uint32_t* instances, int rows, const uint32_t* features,
                        const float* weights, int count, float* out) {
    for (int r = 0; r < rows; ++r) out[r] = 0;
    for (int i = 0; i < count; ++i) {
        const uint32_t* column = instances + size_t(i) * rows;
        const uint32_t value = features[i];
        const float weight = weights[i];
        for (int r = 0; r < rows; ++r) out[r] += column[r] == value ? weight : 0.0f;
    }
}

}  // namespace treeconv
