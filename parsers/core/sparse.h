// The product of a matrix with one row of inputs, most of which are 0. Sizes are multiples of 16.
//
// The other inputs are added in the order of dense.h, so the result is the same.
#pragma once
#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "treeconv/parsers/core/dense.h"

namespace treeconv {

// `of` returns a bit for each of 16 inputs, which is set unless that is 0.
template <int LANES> struct Nonzero {
    static uint64_t of(const float* inputs) {
        uint64_t bits = 0;
        for (int k = 0; k < 16; ++k) bits |= uint64_t(inputs[k] != 0) << k;
        return bits;
    }
};

#ifdef TREECONV_X86
template <> struct Nonzero<8> {
    TREECONV_AVX2 static uint64_t of(const float* inputs) {
        const __m256 low = _mm256_cmp_ps(_mm256_loadu_ps(inputs), __m256{}, _CMP_NEQ_UQ);
        const __m256 high = _mm256_cmp_ps(_mm256_loadu_ps(inputs + 8), __m256{}, _CMP_NEQ_UQ);
        return _mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8;
    }
};
template <> struct Nonzero<16> {
    TREECONV_AVX512 static uint64_t of(const float* inputs) {
        return _mm512_cmp_ps_mask(_mm512_loadu_ps(inputs), __m512{}, _CMP_NEQ_UQ);
    }
};
#endif

#ifdef __GNUC__
// Add the rows that have a bit in `used` to `start`, in the columns from j on, as far as whole
// tiles reach. Returns where they end.
template <int LANES, int VECTORS>
TREECONV_INLINE int add_used_rows(const float* inputs, uint64_t used, const float* matrix, int j, int width,
                                  int end, const float* start, float* out) {
    using Vector = typename Floats<LANES>::type;
    for (; j + LANES * VECTORS <= end; j += LANES * VECTORS) {
        Vector sums[VECTORS];
        TREECONV_UNROLL for (int v = 0; v < VECTORS; ++v) sums[v] = reinterpret_cast<const Vector*>(start + j)[v];
        for (uint64_t left = used; left; left &= left - 1) {
            const ptrdiff_t k = __builtin_ctzll(left);
            TREECONV_UNROLL for (int v = 0; v < VECTORS; ++v)
                sums[v] += inputs[k] * reinterpret_cast<const Vector*>(matrix + k * width + j)[v];
        }
        TREECONV_UNROLL for (int v = 0; v < VECTORS; ++v) reinterpret_cast<Vector*>(out + j)[v] = sums[v];
    }
    return j;
}
#endif

// out = inputs matrix + biases, at least in the columns from `first` to `end`. The biases are a last
// row of the matrix.
template <int LANES>
TREECONV_INLINE void sparse_affine_in(const float* inputs, int inner, const float* matrix, int width, int first,
                                      int end, float* out) {
#ifdef __GNUC__
    const float* start = matrix + ptrdiff_t(inner) * width;
    for (; inner > 0; inner -= 64, inputs += 64, matrix += 64 * width, start = out) {
        uint64_t used = 0;
        for (int k = 0; k < std::min(inner, 64); k += 16) used |= Nonzero<LANES>::of(inputs + k) << k;
        int j = add_used_rows<LANES, 12>(inputs, used, matrix, first, width, end, start, out);
        j = add_used_rows<LANES, 8>(inputs, used, matrix, j, width, end, start, out);
        j = add_used_rows<LANES, 6>(inputs, used, matrix, j, width, end, start, out);
        j = add_used_rows<LANES, 4>(inputs, used, matrix, j, width, end, start, out);
        j = add_used_rows<LANES, 3>(inputs, used, matrix, j, width, end, start, out);
        j = add_used_rows<LANES, 2>(inputs, used, matrix, j, width, end, start, out);
        add_used_rows<LANES, 1>(inputs, used, matrix, j, width, end, start, out);
    }
#else
    affine(inputs, 1, inner, matrix, width, out);
#endif
}
TREECONV_KERNEL(sparse_affine)

}  // namespace treeconv
