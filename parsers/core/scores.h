// Arithmetic on rows of scores, whose sizes are multiples of 8.
#pragma once
#include <cstdint>

#include "treeconv/parsers/core/simd.h"

namespace treeconv {

// Eight at a time, at most.
template <int LANES> using Scores = typename Floats<(LANES < 8 ? LANES : 8)>::type;

template <int LANES> TREECONV_INLINE void put_whole(const Scores<LANES>& scores, float* out) {
    if constexpr (LANES == 1) {
        *out = float(int32_t(scores));
    } else {
#ifdef __GNUC__
        using Whole = typename Floats<(LANES < 8 ? LANES : 8)>::whole;
        *reinterpret_cast<Scores<LANES>*>(out) =
            __builtin_convertvector(__builtin_convertvector(scores, Whole), Scores<LANES>);
#endif
    }
}

// For each of `size` places, the weighted sum of `count` rows, cut to a whole number.
template <int LANES>
TREECONV_INLINE void whole_sums_in(const float* rows, const float* weights, int count, int size,
                                   float* out) {
    for (int i = 0; i < size; i += sizeof(Scores<LANES>) / sizeof(float)) {
        Scores<LANES> sums = {};
        for (int k = 0; k < count; ++k)
            sums += weights[k] * *reinterpret_cast<const Scores<LANES>*>(rows + k * size + i);
        put_whole<LANES>(sums, out + i);
    }
}
TREECONV_KERNEL(whole_sums)

// Logits less `mass`, as whole scores; none is below that of `least`.
template <int LANES>
TREECONV_INLINE void whole_scores_in(const float* logits, int size, float mass, float least,
                                     float scale, float* out) {
    const Scores<LANES> floor = Scores<LANES>{} + least;
    for (int i = 0; i < size; i += sizeof(Scores<LANES>) / sizeof(float)) {
        const Scores<LANES> values = *reinterpret_cast<const Scores<LANES>*>(logits + i) - mass;
        const Scores<LANES> scaled = scale * (values > floor ? values : floor);
        put_whole<LANES>(scaled, out + i);
    }
}
TREECONV_KERNEL(whole_scores)

// The place of the first highest of `count` scores.
inline int highest_plainly(const float* scores, int count) {
    int best = 0;
    float top = scores[0];
    for (int i = 1; i < count; ++i) {
        best = scores[i] > top ? i : best;
        top = scores[i] > top ? scores[i] : top;
    }
    return best;
}

#ifdef TREECONV_X86
TREECONV_AVX512 inline int highest_of_32(const float* scores, int count) {
    const uint32_t used = uint32_t((uint64_t(1) << count) - 1);
    const __m512 first = _mm512_set1_ps(scores[0]);
    const __m512 low = _mm512_mask_loadu_ps(first, __mmask16(used), scores);
    const __m512 high = _mm512_mask_loadu_ps(first, __mmask16(used >> 16), scores + 16);
    const __m512 top = _mm512_set1_ps(_mm512_reduce_max_ps(_mm512_max_ps(low, high)));
    const uint32_t at = _mm512_cmpeq_ps_mask(low, top) | uint32_t(_mm512_cmpeq_ps_mask(high, top)) << 16;
    return at ? __builtin_ctz(at) : 0;
}

// Of at least 8, in three loads that may overlap.
TREECONV_AVX2 inline int highest_of_24(const float* scores, int count) {
    const int last = count - 8, middle = last / 2;
    const __m256 a = _mm256_loadu_ps(scores), b = _mm256_loadu_ps(scores + middle);
    const __m256 c = _mm256_loadu_ps(scores + last);
    __m256 top = _mm256_max_ps(_mm256_max_ps(a, b), c);
    top = _mm256_max_ps(top, _mm256_permute2f128_ps(top, top, 1));
    top = _mm256_max_ps(top, _mm256_permute_ps(top, 0x4E));
    top = _mm256_max_ps(top, _mm256_permute_ps(top, 0xB1));
    const uint32_t at = _mm256_movemask_ps(_mm256_cmp_ps(a, top, _CMP_EQ_OQ)) |
                        _mm256_movemask_ps(_mm256_cmp_ps(b, top, _CMP_EQ_OQ)) << middle |
                        _mm256_movemask_ps(_mm256_cmp_ps(c, top, _CMP_EQ_OQ)) << last;
    return at ? __builtin_ctz(at) : 0;
}
#endif

inline int highest(const float* scores, int count) {
#ifdef TREECONV_X86
    if (level == AVX512 && count > 4 && count <= 32) return highest_of_32(scores, count);
    if (level == AVX2 && count >= 8 && count <= 24) return highest_of_24(scores, count);
#endif
    return highest_plainly(scores, count);
}

}  // namespace treeconv
