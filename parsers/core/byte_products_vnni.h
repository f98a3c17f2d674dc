// The kernels of byte_products.h for processors with AVX-512 VNNI. They give the same results.
//
// One instruction multiplies four inputs with their weights in 16 columns, and adds in 32 bits.
// So the weights lie in groups of four rows here, and no run of rows can overflow.
#pragma once
#include <cstdint>

#include "treeconv/parsers/core/simd.h"

#ifdef TREECONV_X86
#define TREECONV_VNNI __attribute__((target("avx2,fma,avx512f,avx512bw,avx512vl,avx512vnni")))

namespace treeconv {

inline bool has_vnni() { return level == AVX512 && __builtin_cpu_supports("avx512vnni"); }

struct VnniProduct {
    const uint8_t* inputs;
    const float* input_units;
    const int8_t* weights;  // for each 16 columns, each four rows in turn
    const int32_t* firsts;  // by column; they take the inputs' offset away
    const float* units;  // by column
    const float* biases;  // null to add to `out`
    int inner, width;
    float* out;
};

// Round a row of inputs to bytes of at most `largest` around `offset`, and return their unit.
// `bound` is the largest magnitude that an input can have, or 0 if that must be looked up.
TREECONV_VNNI inline float round_for_vnni(const float* inputs, int size, float bound, int largest, int offset,
                                          uint8_t* values) {
    if (!bound) {
        __m512 tops = _mm512_setzero_ps();
        for (int i = 0; i < size; i += 16) tops = _mm512_max_ps(tops, _mm512_abs_ps(_mm512_loadu_ps(inputs + i)));
        bound = _mm512_reduce_max_ps(tops);
    }
    const __m512 factor = _mm512_set1_ps(bound > 0 ? largest / bound : 0), middle = _mm512_set1_ps(offset + 0.5f);
    for (int i = 0; i < size; i += 16) {
        const __m512i whole = _mm512_cvttps_epi32(_mm512_fmadd_ps(_mm512_loadu_ps(inputs + i), factor, middle));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(values + i), _mm512_cvtepi32_epi8(whole));
    }
    return bound / largest;
}

template <int ROWS, int BLOCKS>
TREECONV_VNNI TREECONV_INLINE void vnni_tile(const VnniProduct& p, int i, int j) {
    const ptrdiff_t inner = p.inner;
    const uint8_t* inputs = p.inputs + i * inner;
    const int8_t* weights = p.weights + j * inner;
    using Whole = Floats<16>::whole;  // with __m512i, GCC would copy each sum twice in every step
    Whole sums[ROWS * BLOCKS];
    TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t)
        sums[t] = Whole(_mm512_loadu_si512(p.firsts + j + t % BLOCKS * 16));
    for (const uint8_t* end = inputs + inner; inputs < end; inputs += 4, weights += 64) {
        TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) {
            int32_t four;
            memcpy(&four, inputs + t / BLOCKS * inner, sizeof four);
            sums[t] = Whole(_mm512_dpbusd_epi32(__m512i(sums[t]), _mm512_set1_epi32(four),
                                                _mm512_load_si512(weights + t % BLOCKS * 16 * inner)));
        }
    }
    TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) {
        const int row = i + t / BLOCKS, column = j + t % BLOCKS * 16;
        float* out = p.out + ptrdiff_t(row) * p.width + column;
        const __m512 totals = __builtin_convertvector(sums[t], __m512);
        const __m512 products = _mm512_mul_ps(totals, _mm512_loadu_ps(p.units + column));
        const __m512 first = _mm512_loadu_ps(p.biases ? p.biases + column : out);
        _mm512_storeu_ps(out, _mm512_fmadd_ps(products, _mm512_set1_ps(p.input_units[row]), first));
    }
}

// The columns from j on, as far as whole tiles reach. Returns where they end.
template <int BLOCKS> TREECONV_VNNI TREECONV_INLINE int vnni_columns(const VnniProduct& p, int rows, int j) {
    for (; j + 16 * BLOCKS <= p.width; j += 16 * BLOCKS) {
        int i = 0;
        if constexpr (BLOCKS <= 4) {
            for (; i + 4 <= rows; i += 4) vnni_tile<4, BLOCKS>(p, i, j);
            for (; i + 2 <= rows; i += 2) vnni_tile<2, BLOCKS>(p, i, j);
        }
        for (; i < rows; ++i) vnni_tile<1, BLOCKS>(p, i, j);
    }
    return j;
}

TREECONV_VNNI inline void vnni_product(const VnniProduct* operands, int rows) {
    const VnniProduct p = *operands;
    int j = rows == 1 ? vnni_columns<8>(p, rows, 0) : 0;
    j = vnni_columns<4>(p, rows, j);
    vnni_columns<1>(p, rows, j);
}

}  // namespace treeconv
#else
namespace treeconv {
inline bool has_vnni() { return false; }
}  // namespace treeconv
#endif
