// Sums over the rows of a table of weights that features select. Widths are multiples of 8.
#pragma once
#include <cstdint>

#include "treeconv/parsers/core/simd.h"

namespace treeconv {

struct Selection {
    const uint32_t* features;
    int count;  // at most 256, so that a sum of bytes fits 16 bits
    uint32_t mask;  // makes a feature the place of its row
};

template <class Weight>
inline void sum_plainly(const Weight* table, Selection rows, int step, int width, float* out) {
    for (int done = 0; done < width; done += 8) {
        int32_t sums[8] = {};
        for (int i = 0; i < rows.count; ++i) {
            const Weight* row = table + done + (rows.features[i] & rows.mask);
            for (int k = 0; k < 8; ++k) sums[k] += row[k];
        }
        for (int k = 0; k < 8; ++k) out[done + k] = float(sums[k] * step);
    }
}

// Each of the following sums a block of up to 8 * EIGHTS columns.
#if defined(TREECONV_X86)
template <int EIGHTS>
TREECONV_AVX2 inline void sum_block(const int16_t* table, Selection rows, int, float* out) {
    __m256i sums[EIGHTS] = {};
    for (int i = 0; i < rows.count; ++i) {
        const auto* row = reinterpret_cast<const __m128i*>(table + (rows.features[i] & rows.mask));
        TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k)
            sums[k] = _mm256_add_epi32(sums[k], _mm256_cvtepi16_epi32(_mm_loadu_si128(row + k)));
    }
    TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k)
        _mm256_storeu_ps(out + 8 * k, _mm256_cvtepi32_ps(sums[k]));
}

template <int EIGHTS>
TREECONV_AVX2 inline void sum_block(const int8_t* table, Selection rows, int step, float* out) {
    __m256i pairs[EIGHTS / 2 + 1] = {};
    __m128i odd = {};
#pragma GCC unroll 4
    for (int i = 0; i < rows.count; ++i) {
        const auto* row = reinterpret_cast<const __m128i*>(table + (rows.features[i] & rows.mask));
        TREECONV_UNROLL for (int k = 0; k < EIGHTS / 2; ++k)
            pairs[k] = _mm256_add_epi16(pairs[k], _mm256_cvtepi8_epi16(_mm_loadu_si128(row + k)));
        if (EIGHTS % 2) odd = _mm_add_epi16(odd, _mm_cvtepi8_epi16(_mm_loadl_epi64(row + EIGHTS / 2)));
    }
    TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k) {
        const __m128i sums = k % 2 ? _mm256_extracti128_si256(pairs[k / 2], 1)
                             : k + 1 < EIGHTS ? _mm256_castsi256_si128(pairs[k / 2]) : odd;
        const __m256 units = _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(sums));
        _mm256_storeu_ps(out + 8 * k, _mm256_mul_ps(units, _mm256_set1_ps(float(step))));
    }
}

// Reads 32 columns, of which `width` are wanted.
TREECONV_AVX512 inline void sum_wide_block(const int8_t* table, Selection rows, int step, int width,
                                           float* out) {
    __m512i sums[2] = {};
    const auto* const end = rows.features + rows.count;
    const auto row = [&](const uint32_t* feature) {
        return reinterpret_cast<const __m256i*>(table + (*feature & rows.mask));
    };
    for (; rows.features + 4 <= end; rows.features += 4)
        TREECONV_UNROLL for (int k = 0; k < 4; ++k)
            sums[k % 2] = _mm512_add_epi16(sums[k % 2], _mm512_cvtepi8_epi16(_mm256_loadu_si256(row(rows.features + k))));
    for (; rows.features < end; ++rows.features)
        sums[0] = _mm512_add_epi16(sums[0], _mm512_cvtepi8_epi16(_mm256_loadu_si256(row(rows.features))));
    const __m512i all = _mm512_add_epi16(sums[0], sums[1]);
    const __m512 steps = _mm512_set1_ps(float(step));
    const __m512 low = _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm512_castsi512_si256(all)));
    const __m512 high = _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(all, 1)));
    _mm512_storeu_ps(out, _mm512_mul_ps(low, steps));
    if (width >= 32) _mm512_storeu_ps(out + 16, _mm512_mul_ps(high, steps));
    else _mm256_storeu_ps(out + 16, _mm512_castps512_ps256(_mm512_mul_ps(high, steps)));
}
const Level SUMS_FROM = AVX2;
#elif defined(TREECONV_NEON)
template <int EIGHTS> inline void sum_block(const int16_t* table, Selection rows, int, float* out) {
    int32x4_t sums[2 * EIGHTS] = {};
    for (int i = 0; i < rows.count; ++i) {
        const int16_t* row = table + (rows.features[i] & rows.mask);
        TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k) {
            const int16x8_t weights = vld1q_s16(row + 8 * k);
            sums[2 * k] = vaddw_s16(sums[2 * k], vget_low_s16(weights));
            sums[2 * k + 1] = vaddw_high_s16(sums[2 * k + 1], weights);
        }
    }
    TREECONV_UNROLL for (int k = 0; k < 2 * EIGHTS; ++k) vst1q_f32(out + 4 * k, vcvtq_f32_s32(sums[k]));
}

template <int EIGHTS>
inline void sum_block(const int8_t* table, Selection rows, int step, float* out) {
    int16x8_t sums[EIGHTS] = {};
    for (int i = 0; i < rows.count; ++i) {
        const int8_t* row = table + (rows.features[i] & rows.mask);
        TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k) sums[k] = vaddw_s8(sums[k], vld1_s8(row + 8 * k));
    }
    TREECONV_UNROLL for (int k = 0; k < EIGHTS; ++k) {
        vst1q_f32(out + 8 * k, vcvtq_f32_s32(vmull_n_s16(vget_low_s16(sums[k]), int16_t(step))));
        vst1q_f32(out + 8 * k + 4, vcvtq_f32_s32(vmull_high_n_s16(sums[k], int16_t(step))));
    }
}
const Level SUMS_FROM = NARROW;
#endif

// A weight of one byte stands for `step` units; one of two bytes has the step 1. The table has
// 8 columns to spare behind its last row.
template <class Weight>
inline void sum_rows(const Weight* table, Selection rows, int step, int width, float* out) {
#ifdef TREECONV_X86
    if constexpr (sizeof(Weight) == 1) {
        for (; level == AVX512 && width >= 24; width -= 32, table += 32, out += 32)
            sum_wide_block(table, rows, step, width, out);
    }
#endif
#if defined(TREECONV_X86) || defined(TREECONV_NEON)
    if (level >= SUMS_FROM) {
        for (; width >= 32; width -= 32, table += 32, out += 32) sum_block<4>(table, rows, step, out);
        if (width == 24) sum_block<3>(table, rows, step, out);
        if (width == 16) sum_block<2>(table, rows, step, out);
        if (width == 8) sum_block<1>(table, rows, step, out);
        return;
    }
#endif
    sum_plainly(table, rows, step, width, out);
}

// Have the first `width` bytes of the rows brought into the cache.
inline void fetch_rows(const int8_t* table, Selection rows, int width) {
    for (int column = 0; column + 1 < width; column += 64)
        for (int i = 0; i < rows.count; ++i) prefetch(table + column + (rows.features[i] & rows.mask));
    for (int i = 0; i < rows.count; ++i) prefetch(table + width - 1 + (rows.features[i] & rows.mask));
#ifdef __GNUC__
    asm volatile("");  // GCC drops the call of a function that only prefetches
#endif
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
