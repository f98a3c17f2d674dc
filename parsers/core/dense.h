// Arithmetic on dense matrices, for the recurrent network. Sizes are multiples of 16.
#pragma once
#include <cmath>
#include <cstddef>

#include "treeconv/parsers/core/rows.h"

// Define `name` from the loop `name_loop`, with a copy for AVX2 where that can be chosen.
#ifdef TREECONV_AVX2
#define TREECONV_LOOP inline __attribute__((always_inline))
#define TREECONV_DISPATCHED(name)                                                      \
    template <class... A> TREECONV_AVX2 void name##_avx2(A... a) { name##_loop(a...); } \
    template <class... A> inline void name(A... a) {                                   \
        has_avx2() ? name##_avx2(a...) : name##_loop(a...);                            \
    }
#else
#define TREECONV_LOOP inline
#define TREECONV_DISPATCHED(name) \
    template <class... A> inline void name(A... a) { name##_loop(a...); }
#endif

namespace treeconv {

const int PANEL_ROWS = 512;

#ifdef TREECONV_AVX2
template <int ROWS, int VECTORS>
TREECONV_AVX2 inline void multiply_tile(const float* a, ptrdiff_t a_row, ptrdiff_t a_step,
                                        const float* b, int width, int inner, float* c,
                                        ptrdiff_t c_row) {
    __m256 sums[ROWS * VECTORS];
#pragma GCC unroll 12
    for (int i = 0; i < ROWS * VECTORS; ++i)
        sums[i] = _mm256_loadu_ps(c + i / VECTORS * c_row + i % VECTORS * 8);
    for (int k = 0; k < inner; ++k, a += a_step, b += width) {
#pragma GCC unroll 12
        for (int i = 0; i < ROWS * VECTORS; ++i)
            sums[i] = _mm256_fmadd_ps(_mm256_set1_ps(a[i / VECTORS * a_row]),
                                      _mm256_loadu_ps(b + i % VECTORS * 8), sums[i]);
    }
#pragma GCC unroll 12
    for (int i = 0; i < ROWS * VECTORS; ++i)
        _mm256_storeu_ps(c + i / VECTORS * c_row + i % VECTORS * 8, sums[i]);
}
#endif

// c += a b. Element (i, k) of a is a[i * a_row + k * a_step], so a may be read transposed.
// b is `inner` rows of `width`, `b_row` apart.
inline void multiply(const float* a, ptrdiff_t a_row, ptrdiff_t a_step, int rows, int inner,
                     const float* b, int b_row, int width, float* c, ptrdiff_t c_row) {
#ifdef TREECONV_AVX2
    if (has_avx2()) {
        int j = 0;
#define TREECONV_ROW(VECTORS)                                       \
    for (; rows == 1 && j + 8 * VECTORS <= width; j += 8 * VECTORS) \
        multiply_tile<1, VECTORS>(a, a_row, a_step, b + j, b_row, inner, c + j, c_row);
        TREECONV_ROW(12) TREECONV_ROW(8) TREECONV_ROW(6) TREECONV_ROW(4)
        alignas(32) float panel[16 * PANEL_ROWS];
        for (; j < width; j += 16) {
            // Rows that lie a power of two apart would push each other out of the cache.
            const bool packed = rows > 6 && inner <= PANEL_ROWS;
            for (int k = 0; packed && k < inner; ++k) memcpy(panel + 16 * k, b + k * b_row + j, 64);
            int i = 0;
#define TREECONV_TILE(ROWS)                                                               \
    for (; i + ROWS <= rows; i += ROWS)                                                   \
        multiply_tile<ROWS, 2>(a + i * a_row, a_row, a_step, packed ? panel : b + j,      \
                               packed ? 16 : b_row, inner, c + i * c_row + j, c_row);
            TREECONV_TILE(6) TREECONV_TILE(4) TREECONV_TILE(3) TREECONV_TILE(2) TREECONV_TILE(1)
        }
        return;
    }
#endif
    for (int i = 0; i < rows; ++i)
        for (int j = 0; j < width; j += 16) {
            float sums[16];
            memcpy(sums, c + i * c_row + j, sizeof sums);
            for (int k = 0; k < inner; ++k)
                for (int v = 0; v < 16; ++v) sums[v] += a[i * a_row + k * a_step] * b[k * b_row + j + v];
            memcpy(c + i * c_row + j, sums, sizeof sums);
        }
}

// A Padé approximation of tanh, which reaches 1 at 3, and its derivative, which is not tanh's.
TREECONV_LOOP float within_three(float x) { return 0.5f * (std::fabs(x + 3) - std::fabs(x - 3)); }
TREECONV_LOOP float squash(float x) {
    x = within_three(x);
    return x * (27 + x * x) / (27 + 9 * x * x);
}
TREECONV_LOOP float squash_slope(float x) {
    x = within_three(x);
    const float root = (9 - x * x) / (9 + 3 * x * x);
    return root * root;
}
TREECONV_LOOP float gate(float x) { return 0.5f + 0.5f * squash(0.5f * x); }
TREECONV_LOOP float gate_slope(float x) { return 0.25f * squash_slope(0.5f * x); }

// Compilers vectorize a loop most readily when they can see that it has no remainder.
#define TREECONV_EACH(i, size) \
    for (ptrdiff_t i = 0, end = (size) & ~15; i < end; ++i)

TREECONV_LOOP void add_to_loop(float* __restrict sum, const float* __restrict row, int size) {
    TREECONV_EACH(i, size) sum[i] += row[i];
}
TREECONV_DISPATCHED(add_to)

TREECONV_LOOP void rectify_loop(float* values, int size) {
    TREECONV_EACH(i, size) values[i] = 0.5f * (values[i] + std::fabs(values[i]));
}
TREECONV_DISPATCHED(rectify)

// For each of `size` places, the weighted sum of `count` rows, cut to a whole number.
inline void whole_sums(const float* rows, const float* weights, int count, int size, float* out) {
    for (int i = 0; i < size; ++i) {
        float sum = 0;
        for (int k = 0; k < count; ++k) sum += weights[k] * rows[k * size + i];
        out[i] = float(int32_t(sum));
    }
}

// One step of an LSTM. `sums` has input, forget, output and candidate; `gates` is room for as many.
TREECONV_LOOP void lstm_step_loop(const float* __restrict sums, float* __restrict gates,
                                  const float* __restrict before, float* __restrict cell,
                                  float* __restrict out, int size) {
    TREECONV_EACH(i, 3 * size) gates[i] = gate(sums[i]);
    TREECONV_EACH(i, size) gates[3 * size + i] = squash(sums[3 * size + i]);
    TREECONV_EACH(i, size) cell[i] = gates[size + i] * before[i] + gates[i] * gates[3 * size + i];
    TREECONV_EACH(i, size) out[i] = gates[2 * size + i] * squash(cell[i]);
}
TREECONV_DISPATCHED(lstm_step)

// Its gradient. `carried` comes in for this cell and goes out for the one before.
TREECONV_LOOP void lstm_gradient_loop(const float* __restrict sums, const float* __restrict before,
                                      const float* __restrict cell, const float* __restrict d_out,
                                      float* __restrict carried, float* __restrict d_input,
                                      float* __restrict d_forget, float* __restrict d_output,
                                      float* __restrict d_candidate, int size) {
    TREECONV_EACH(i, size) {
        const float input = sums[i], forget = sums[size + i], output = sums[2 * size + i];
        const float candidate = sums[3 * size + i];
        const float d_cell = carried[i] + d_out[i] * gate(output) * squash_slope(cell[i]);
        d_input[i] = d_cell * squash(candidate) * gate_slope(input);
        d_forget[i] = d_cell * before[i] * gate_slope(forget);
        d_output[i] = d_out[i] * squash(cell[i]) * gate_slope(output);
        d_candidate[i] = d_cell * gate(input) * squash_slope(candidate);
        carried[i] = d_cell * gate(forget);
    }
}
TREECONV_DISPATCHED(lstm_gradient)

// Multiply by `scale`, or with probability `share` / 2^16 by 0. Equal salts drop equal places.
TREECONV_LOOP void drop_out_loop(float* __restrict values, int size, uint32_t salt, uint32_t share,
                                 float scale) {
    TREECONV_EACH(i, size) {
        uint32_t x = (salt + uint32_t(i)) * 0x9E3779B1u;
        x = (x ^ x >> 15) * 0x85EBCA6Bu;
        values[i] *= scale * float(int32_t(x >> 16) >= int32_t(share));
    }
}
TREECONV_DISPATCHED(drop_out)

// One step of Adam, up the gradient, which is cleared.
TREECONV_LOOP void adam_step_loop(float* __restrict weights, float* __restrict gradient,
                                  float* __restrict mean, float* __restrict square, int size,
                                  float rate, float decay) {
    TREECONV_EACH(i, size) {
        mean[i] = 0.9f * mean[i] + 0.1f * gradient[i] + 1e-20f;  // the constants avert denormals
        square[i] = 0.98f * square[i] + 0.02f * gradient[i] * gradient[i] + 1e-10f;
        weights[i] = weights[i] * decay + rate * mean[i] / std::sqrt(square[i]);
        gradient[i] = 0;
    }
}
TREECONV_DISPATCHED(adam_step)

}  // namespace treeconv
