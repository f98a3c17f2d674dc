// Sums over the rows of a table of weights.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>

// On x86-64, AVX2 is used if the processor turns out to have it.
#if defined(__x86_64__) && defined(__GNUC__)
#define TREECONV_AVX2 __attribute__((target("avx2,fma")))
#include <immintrin.h>
inline bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
#endif

namespace treeconv {

#ifdef __GNUC__
__attribute__((always_inline)) inline void prefetch(const void* address) { __builtin_prefetch(address); }
#else
inline void prefetch(const void*) {}
#endif

template <class Weight>
inline void sum_plainly(const Weight* table, const uint32_t* features, int count, uint32_t mask,
                        int step, int width, float* out) {
    for (int done = 0; done < width; done += 8) {
        int32_t sums[8] = {};
        for (int i = 0; i < count; ++i) {
            const Weight* row = table + done + (features[i] & mask);
            for (int k = 0; k < 8; ++k) sums[k] += row[k];
        }
        for (int k = 0; k < 8; ++k) out[done + k] = sums[k] * step;
    }
}

#ifdef TREECONV_AVX2
template <int VECTORS>
TREECONV_AVX2 inline void sum_block(const int16_t* table, const uint32_t* features, int count,
                                    uint32_t mask, float* out) {
    __m256i sums[VECTORS] = {};
    for (int i = 0; i < count; ++i) {
        const __m128i* row = reinterpret_cast<const __m128i*>(table + (features[i] & mask));
#pragma GCC unroll 4
        for (int k = 0; k < VECTORS; ++k)
            sums[k] = _mm256_add_epi32(sums[k], _mm256_cvtepi16_epi32(_mm_loadu_si128(row + k)));
    }
#pragma GCC unroll 4
    for (int k = 0; k < VECTORS; ++k)
        _mm256_storeu_ps(out + 8 * k, _mm256_cvtepi32_ps(sums[k]));
}
#endif

// Sum `width` columns, a multiple of 8, over the rows that the features select.
inline void sum_rows(const int16_t* table, const uint32_t* features, int count, uint32_t mask,
                     int width, float* out) {
#ifdef TREECONV_AVX2
    if (has_avx2()) {
        for (; width >= 32; width -= 32, table += 32, out += 32)
            sum_block<4>(table, features, count, mask, out);
        if (width == 24) sum_block<3>(table, features, count, mask, out);
        if (width == 16) sum_block<2>(table, features, count, mask, out);
        if (width == 8) sum_block<1>(table, features, count, mask, out);
        return;
    }
#endif
    sum_plainly(table, features, count, mask, 1, width, out);
}

// The same for weights of one byte, each of which stands for `step` units. At most 256 features.
#ifdef TREECONV_AVX2
template <int VECTORS>
TREECONV_AVX2 inline void sum_byte_block(const int8_t* table, const uint32_t* features, int count,
                                         uint32_t mask, int step, int width, float* out) {
    __m256i sums[VECTORS] = {};
    for (int i = 0; i < count; ++i) {
        const __m128i* row = reinterpret_cast<const __m128i*>(table + (features[i] & mask));
#pragma GCC unroll 2
        for (int k = 0; k < VECTORS; ++k)
            sums[k] = _mm256_add_epi16(sums[k], _mm256_cvtepi8_epi16(_mm_loadu_si128(row + k)));
    }
#pragma GCC unroll 4
    for (int k = 0; k < 2 * VECTORS; ++k) {
        const __m128i half = k % 2 ? _mm256_extracti128_si256(sums[k / 2], 1)
                                   : _mm256_castsi256_si128(sums[k / 2]);
        if (8 * k < width)
            _mm256_storeu_ps(out + 8 * k, _mm256_cvtepi32_ps(_mm256_mullo_epi32(
                _mm256_cvtepi16_epi32(half), _mm256_set1_epi32(step))));
    }
}
#endif

// May read, but does not use, 8 bytes behind the last column.
inline void sum_byte_rows(const int8_t* table, const uint32_t* features, int count, uint32_t mask,
                          int step, int width, float* out) {
#ifdef TREECONV_AVX2
    if (has_avx2()) {
        for (; width > 16; width -= 32, table += 32, out += 32)
            sum_byte_block<2>(table, features, count, mask, step, width, out);
        if (width > 0) sum_byte_block<1>(table, features, count, mask, step, width, out);
        return;
    }
#endif
    sum_plainly(table, features, count, mask, step, width, out);
}

// For each stored instance, the summed weight of the features that it shares with `features`.
// Instances are stored feature by feature.
inline void sum_overlap(const uint32_t* instances, int rows, const uint32_t* features,
                        const float* weights, int count, float* out) {
    for (int r = 0; r < rows; ++r) out[r] = 0;
    for (int i = 0; i < count; ++i) {
        const uint32_t* column = instances + size_t(i) * rows;
        const uint32_t value = features[i];
        const float weight = weights[i];
        int r = 0;
        for (; r + 8 <= rows; r += 8) {  // blocks of a fixed size, which compilers vectorize
            float block[8];
            for (int k = 0; k < 8; ++k) block[k] = out[r + k] + weight * (column[r + k] == value);
            memcpy(out + r, block, sizeof block);
        }
        for (; r < rows; ++r) out[r] += weight * (column[r] == value);
    }
}

}  // namespace treeconv
