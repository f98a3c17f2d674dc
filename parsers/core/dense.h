// Arithmetic on dense matrices, for the recurrent network. Sizes are multiples of 16.
#pragma once
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "treeconv/parsers/core/simd.h"

namespace treeconv {

// The operands of c += a b. Element (i, k) of a is a[i * a_row + k * a_step], so a may be read
// transposed. b has `inner` rows, `b_row` apart. With `start`, c = start + a b instead.
struct Product {
    const float* a;
    ptrdiff_t a_row, a_step;
    const float* b;
    ptrdiff_t b_row;
    int inner;
    float* c;
    ptrdiff_t c_row;
    const float* start;  // one row for all of c, or null
};

template <int LANES, int ROWS, int VECTORS>
TREECONV_INLINE void multiply_tile(const Product& p, int i, int j, const float* b, ptrdiff_t b_row) {
    using Vector = typename Floats<LANES>::type;
    const float* a = p.a + i * p.a_row;
    float* c = p.c + i * p.c_row + j;
    const float* start = p.start ? p.start + j : c;
    const ptrdiff_t start_row = p.start ? 0 : p.c_row;
    Vector sums[ROWS * VECTORS];
    TREECONV_UNROLL for (int t = 0; t < ROWS * VECTORS; ++t)
        sums[t] = reinterpret_cast<const Vector*>(start + t / VECTORS * start_row)[t % VECTORS];
    for (int k = 0; k < p.inner; ++k, a += p.a_step, b += b_row) {
        TREECONV_UNROLL for (int t = 0; t < ROWS * VECTORS; ++t)
            sums[t] += a[t / VECTORS * p.a_row] * reinterpret_cast<const Vector*>(b)[t % VECTORS];
    }
    TREECONV_UNROLL for (int t = 0; t < ROWS * VECTORS; ++t)
        reinterpret_cast<Vector*>(c + t / VECTORS * p.c_row)[t % VECTORS] = sums[t];
}

// The columns from j on, as far as whole tiles reach. Returns where they end.
template <int LANES, int VECTORS> TREECONV_INLINE int multiply_row(const Product& p, int j, int width) {
    for (; j + LANES * VECTORS <= width; j += LANES * VECTORS)
        multiply_tile<LANES, 1, VECTORS>(p, 0, j, p.b + j, p.b_row);
    return j;
}

template <int LANES, int VECTORS>
TREECONV_INLINE int multiply_rows(const Product& p, int rows, int j, int width) {
    constexpr int COLUMNS = LANES * VECTORS, TALL = 6, PANEL_ROWS = 256;
    alignas(64) float panel[COLUMNS * PANEL_ROWS];
    // Rows of b that lie a power of two apart would push each other out of the cache.
    const bool packed = rows > TALL && p.inner <= PANEL_ROWS && p.b_row % 256 == 0;
    for (; j + COLUMNS <= width; j += COLUMNS) {
        for (int k = 0; packed && k < p.inner; ++k)
            memcpy(panel + COLUMNS * k, p.b + k * p.b_row + j, sizeof(float) * COLUMNS);
        const float* b = packed ? panel : p.b + j;
        const ptrdiff_t b_row = packed ? COLUMNS : p.b_row;
        int i = 0;
        for (; i + TALL <= rows; i += TALL) multiply_tile<LANES, TALL, VECTORS>(p, i, j, b, b_row);
        for (; i + 4 <= rows; i += 4) multiply_tile<LANES, 4, VECTORS>(p, i, j, b, b_row);
        for (; i + 3 <= rows; i += 3) multiply_tile<LANES, 3, VECTORS>(p, i, j, b, b_row);
        for (; i + 2 <= rows; i += 2) multiply_tile<LANES, 2, VECTORS>(p, i, j, b, b_row);
        if (i < rows) multiply_tile<LANES, 1, VECTORS>(p, i, j, b, b_row);
    }
    return j;
}

// Tiles are as large as the registers allow.
template <int LANES> TREECONV_INLINE void product_in(const Product* operands, int rows, int width) {
    const Product p = *operands;
    int j = 0;
    if (rows == 1) {
        j = multiply_row<LANES, 12>(p, j, width);
        j = multiply_row<LANES, 8>(p, j, width);
        j = multiply_row<LANES, 6>(p, j, width);
        j = multiply_row<LANES, 4>(p, j, width);
        j = multiply_row<LANES, 3>(p, j, width);
        j = multiply_row<LANES, 2>(p, j, width);
        multiply_row<LANES, 1>(p, j, width);
        return;
    }
    if (LANES == 16) j = multiply_rows<LANES, 3>(p, rows, j, width);
    j = multiply_rows<LANES, 2>(p, rows, j, width);
    if (LANES == 16) multiply_rows<LANES, 1>(p, rows, j, width);
}
TREECONV_KERNEL(product)

inline void multiply(const float* a, ptrdiff_t a_row, ptrdiff_t a_step, int rows, int inner,
                     const float* b, int b_row, int width, float* c, ptrdiff_t c_row) {
    const Product operands = {a, a_row, a_step, b, b_row, inner, c, c_row, nullptr};
    product(&operands, rows, width);
}

// out = inputs matrix + biases, where the biases are a last row of the matrix.
inline void affine(const float* inputs, int rows, int inner, const float* matrix, int width,
                   float* out) {
    const float* biases = matrix + ptrdiff_t(inner) * width;
    const Product operands = {inputs, inner, 1, matrix, width, inner, out, width, biases};
    product(&operands, rows, width);
}

// The sum of `count` rows in the columns from j on, as far as blocks of WIDTH reach.
template <int LANES, int WIDTH>
TREECONV_INLINE int add_blocks(const float* const* rows, int count, int j, int size, bool rectified,
                               float* out) {
    using Vector = typename Floats<LANES>::type;
    constexpr int VECTORS = WIDTH / LANES;
    for (; j + WIDTH <= size; j += WIDTH) {
        Vector sums[VECTORS] = {};
        for (int i = 0; i < count; ++i)
            TREECONV_UNROLL for (int v = 0; v < VECTORS; ++v)
                sums[v] += reinterpret_cast<const Vector*>(rows[i] + j)[v];
        TREECONV_UNROLL for (int v = 0; v < VECTORS; ++v)
            reinterpret_cast<Vector*>(out + j)[v] = rectified ? sums[v] < 0 ? Vector{} : sums[v] : sums[v];
    }
    return j;
}

// The sum of `count` rows; with `rectified`, what is negative becomes 0.
template <int LANES>
TREECONV_INLINE void add_rows_in(const float* const* rows, int count, int size, bool rectified,
                                 float* out) {
    int j = 0;
    if constexpr (LANES >= 8) {
        j = add_blocks<LANES, 64>(rows, count, j, size, rectified, out);
        j = add_blocks<LANES, 48>(rows, count, j, size, rectified, out);
    }
    add_blocks<LANES, 16>(rows, count, j, size, rectified, out);
}
TREECONV_KERNEL(add_rows)

// A Padé approximation of tanh, which reaches 1 at 3, and its derivative, which is not tanh's.
TREECONV_INLINE float within_three(float x) { return 0.5f * (std::fabs(x + 3) - std::fabs(x - 3)); }
TREECONV_INLINE float squash(float x) {
    x = within_three(x);
    return x * (27 + x * x) / (27 + 9 * x * x);
}
TREECONV_INLINE float squash_slope(float x) {
    x = within_three(x);
    const float root = (9 - x * x) / (9 + 3 * x * x);
    return root * root;
}
TREECONV_INLINE float gate(float x) { return 0.5f + 0.5f * squash(0.5f * x); }
TREECONV_INLINE float gate_slope(float x) { return 0.25f * squash_slope(0.5f * x); }

// Compilers vectorize a loop most readily when they can see that it has no remainder.
#define TREECONV_EACH(i, size) \
    for (ptrdiff_t i = 0, end = (size) & ~15; i < end; ++i)

template <int>
TREECONV_INLINE void add_to_in(float* __restrict sum, const float* __restrict row, int size) {
    TREECONV_EACH(i, size) sum[i] += row[i];
}
TREECONV_KERNEL(add_to)

// One step of an LSTM. `sums` has input, forget, output and candidate; `gates` is room for as many.
template <int>
TREECONV_INLINE void lstm_step_in(const float* __restrict sums, float* __restrict gates,
                                  const float* __restrict before, float* __restrict cell,
                                  float* __restrict out, int size) {
    TREECONV_EACH(i, 3 * size) gates[i] = gate(sums[i]);
    TREECONV_EACH(i, size) gates[3 * size + i] = squash(sums[3 * size + i]);
    TREECONV_EACH(i, size) cell[i] = gates[size + i] * before[i] + gates[i] * gates[3 * size + i];
    TREECONV_EACH(i, size) out[i] = gates[2 * size + i] * squash(cell[i]);
}
TREECONV_KERNEL(lstm_step)

// Its gradient. `carried` comes in for this cell and goes out for the one before.
template <int>
TREECONV_INLINE void lstm_gradient_in(const float* __restrict sums, const float* __restrict before,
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
TREECONV_KERNEL(lstm_gradient)

// Multiply by `scale`, or with probability `share` / 2^16 by 0. Equal salts drop equal places.
template <int>
TREECONV_INLINE void drop_out_in(float* __restrict values, int size, uint32_t salt, uint32_t share,
                                 float scale) {
    TREECONV_EACH(i, size) {
        uint32_t x = (salt + uint32_t(i)) * 0x9E3779B1u;
        x = (x ^ x >> 15) * 0x85EBCA6Bu;
        values[i] *= scale * float(int32_t(x >> 16) >= int32_t(share));
    }
}
TREECONV_KERNEL(drop_out)

// One step of Adam, up the gradient, which is cleared.
template <int>
TREECONV_INLINE void adam_step_in(float* __restrict weights, float* __restrict gradient,
                                  float* __restrict mean, float* __restrict square, int size,
                                  float rate, float decay) {
    TREECONV_EACH(i, size) {
        mean[i] = 0.9f * mean[i] + 0.1f * gradient[i] + 1e-20f;  // the constants avert denormals
        square[i] = 0.98f * square[i] + 0.02f * gradient[i] * gradient[i] + 1e-10f;
        weights[i] = weights[i] * decay + rate * mean[i] / std::sqrt(square[i]);
        gradient[i] = 0;
    }
}
TREECONV_KERNEL(adam_step)

}  // namespace treeconv
