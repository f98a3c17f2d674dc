// Products with a matrix whose weights are rounded to 16 bits. They are twice as fast as floats,
// and their sums are exact. Sizes are multiples of 16.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "treeconv/parsers/core/memory.h"
#include "treeconv/parsers/core/simd.h"

namespace treeconv {

// LANES sums. `add` gives each the product of one pair of inputs with its own pair of weights.
template <int LANES> struct Sums;

template <> struct Sums<1> {
    int64_t sum;
    void add(const int16_t* inputs, const int16_t* weights) {
        sum += inputs[0] * weights[0] + inputs[1] * weights[1];
    }
    void put(float& out) const { out = float(sum); }
};

inline int32_t pair_at(const int16_t* inputs) {
    int32_t pair;
    memcpy(&pair, inputs, sizeof pair);
    return pair;
}

#if defined(TREECONV_X86)
template <> struct Sums<16> {
    __m512i lanes;
    TREECONV_AVX512 void add(const int16_t* inputs, const int16_t* weights) {
        const __m512i pairs = _mm512_set1_epi32(pair_at(inputs));
        lanes = _mm512_add_epi32(lanes, _mm512_madd_epi16(pairs, _mm512_load_si512(weights)));
    }
    TREECONV_AVX512 void put(Floats<16>::type& out) const { out = _mm512_cvtepi32_ps(lanes); }
};
template <> struct Sums<8> {
    __m256i lanes;
    TREECONV_AVX2 void add(const int16_t* inputs, const int16_t* weights) {
        const __m256i row = _mm256_load_si256(reinterpret_cast<const __m256i*>(weights));
        lanes = _mm256_add_epi32(lanes, _mm256_madd_epi16(_mm256_set1_epi32(pair_at(inputs)), row));
    }
    TREECONV_AVX2 void put(Floats<8>::type& out) const { out = _mm256_cvtepi32_ps(lanes); }
};
template <> struct Sums<4> {
    __m128i lanes;
    void add(const int16_t* inputs, const int16_t* weights) {
        const __m128i row = _mm_load_si128(reinterpret_cast<const __m128i*>(weights));
        lanes = _mm_add_epi32(lanes, _mm_madd_epi16(_mm_set1_epi32(pair_at(inputs)), row));
    }
    void put(Floats<4>::type& out) const { out = _mm_cvtepi32_ps(lanes); }
};
#elif defined(TREECONV_NEON)
template <> struct Sums<4> {
    int32x4_t low, high;  // each sum in two halves
    void add(const int16_t* inputs, const int16_t* weights) {
        const int16x8_t pairs = vreinterpretq_s16_s32(vdupq_n_s32(pair_at(inputs)));
        const int16x8_t row = vld1q_s16(weights);
        low = vmlal_s16(low, vget_low_s16(pairs), vget_low_s16(row));
        high = vmlal_high_s16(high, pairs, row);
    }
    void put(Floats<4>::type& out) const { out = vcvtq_f32_s32(vpaddq_s32(low, high)); }
};
#endif

// One thread's inputs: rows of whole numbers, and what a unit of each stands for.
struct RoundedRows {
    std::vector<int16_t> values;
    std::vector<float> units;
};

// With these limits, a sum over 1024 inputs fits 32 bits.
const int LARGEST_INPUT = 1023, LARGEST_WEIGHT = 2047;

// `bound` is the largest magnitude that an input can have, or 0 if that must be looked up.
template <int LANES>
TREECONV_INLINE void round_rows_in(const float* inputs, int rows, int size, float bound,
                                   int16_t* values, float* units) {
    using Vector = typename Floats<LANES>::type;
    for (int row = 0; row < rows; ++row, inputs += size, values += size) {
        float top = bound;
        if (!bound) {
            Vector most = {};
            for (int i = 0; i < size; i += LANES) {
                const Vector chunk = *reinterpret_cast<const Vector*>(inputs + i);
                most = chunk * chunk > most ? chunk * chunk : most;
            }
            const float* lanes = reinterpret_cast<const float*>(&most);
            top = std::sqrt(*std::max_element(lanes, lanes + LANES));
        }
        const float factor = top > 0 ? LARGEST_INPUT / top : 0;
        const int16_t shift = LARGEST_INPUT + 1;  // cutting a positive number off rounds it down
        for (int i = 0; i < size; i += LANES) {
            const Vector scaled = *reinterpret_cast<const Vector*>(inputs + i) * factor + (shift + 0.5f);
            if constexpr (LANES == 1) {
                values[i] = int16_t(int32_t(scaled) - shift);
            } else {
#ifdef __GNUC__
                const auto whole = __builtin_convertvector(scaled, typename Floats<LANES>::whole) - shift;
                const auto half = __builtin_convertvector(whole, typename Floats<LANES>::half);
                memcpy(values + i, &half, sizeof half);
#endif
            }
        }
        units[row] = top / LARGEST_INPUT;
    }
}
TREECONV_KERNEL(round_rows)

struct RoundedProduct {
    const int16_t* inputs;
    const float* input_units;
    const int16_t* weights;  // for each 16 columns, each pair of rows in turn
    const float* units;  // by column
    const float* biases;  // null to add to `out`
    int inner, width;
    float* out;
};

template <int LANES, int ROWS, int VECTORS>
TREECONV_INLINE void rounded_tile(const RoundedProduct& p, int i, int j) {
    using Vector = typename Floats<LANES>::type;
    Sums<LANES> sums[ROWS * VECTORS] = {};
    const int16_t* inputs = p.inputs + i * p.inner;
    const int16_t* weights = p.weights + (j & -16) * p.inner + 2 * (j & 15);
    const ptrdiff_t inner = p.inner;
    for (const int16_t* end = inputs + inner; inputs < end; inputs += 2, weights += 32) {
        TREECONV_UNROLL for (int t = 0; t < ROWS * VECTORS; ++t) {
            const int column = t % VECTORS * LANES;
            sums[t].add(inputs + t / VECTORS * inner, weights + (column & -16) * inner + 2 * (column & 15));
        }
    }
    TREECONV_UNROLL for (int t = 0; t < ROWS * VECTORS; ++t) {
        const int row = i + t / VECTORS, column = j + t % VECTORS * LANES;
        float* out = p.out + ptrdiff_t(row) * p.width + column;
        Vector values;
        sums[t].put(values);
        values *= *reinterpret_cast<const Vector*>(p.units + column);
        const Vector start = *reinterpret_cast<const Vector*>(p.biases ? p.biases + column : out);
        *reinterpret_cast<Vector*>(out) = start + values * p.input_units[row];
    }
}

template <int LANES, int VECTORS>
TREECONV_INLINE int rounded_columns(const RoundedProduct& p, int rows, int j) {
    for (; j + LANES * VECTORS <= p.width; j += LANES * VECTORS) {
        int i = 0;
        for (; i + 4 <= rows; i += 4) rounded_tile<LANES, 4, VECTORS>(p, i, j);
        for (; i + 2 <= rows; i += 2) rounded_tile<LANES, 2, VECTORS>(p, i, j);
        if (i < rows) rounded_tile<LANES, 1, VECTORS>(p, i, j);
    }
    return j;
}

template <int LANES> TREECONV_INLINE void rounded_product_in(const RoundedProduct* operands, int rows) {
    const RoundedProduct p = *operands;
    int j = 0;
    if (LANES == 16 || rows == 1) j = rounded_columns<LANES, 4>(p, rows, j);
    j = rounded_columns<LANES, 2>(p, rows, j);
    if (LANES == 16) rounded_columns<LANES, 1>(p, rows, j);
}
TREECONV_KERNEL(rounded_product)

// All threads can share one.
class RoundedMatrix {
    std::vector<int16_t, LineAllocator<int16_t>> weights;
    std::vector<float, LineAllocator<float>> units, biases;
    int inner = 0, width = 0;

  public:
    // `matrix` has `rows` rows, at most 1024, and then a row of biases.
    void set(const float* matrix, int rows, int columns) {
        inner = rows, width = columns;
        weights.resize(size_t(inner) * width);
        units.assign(width, 0);
        biases.assign(matrix + weights.size(), matrix + weights.size() + width);
        for (int k = 0; k < inner; ++k)
            for (int j = 0; j < width; ++j)
                units[j] = std::max(units[j], std::fabs(matrix[k * width + j]) / LARGEST_WEIGHT);
        for (int k = 0; k < inner; ++k)
            for (int j = 0; j < width; ++j) {
                const float value = matrix[k * width + j] / units[j];
                weights[(j & -16) * inner + k / 2 * 32 + 2 * (j & 15) + k % 2] =
                    std::fabs(value) < LARGEST_WEIGHT + 1 ? int16_t(value + (value < 0 ? -0.5f : 0.5f)) : 0;
            }
    }

    // out = inputs matrix + biases; with `adding`, out += inputs matrix.
    void apply(const float* inputs, int rows, float bound, bool adding, RoundedRows& scratch,
               float* out) const {
        if (scratch.values.size() < size_t(rows) * inner) scratch.values.resize(size_t(rows) * inner);
        if (scratch.units.size() < size_t(rows)) scratch.units.resize(rows);
        round_rows(inputs, rows, inner, bound, scratch.values.data(), scratch.units.data());
        const RoundedProduct operands = {scratch.values.data(), scratch.units.data(), weights.data(),
                                         units.data(), adding ? nullptr : biases.data(), inner, width, out};
        rounded_product(&operands, rows);
    }
};

}  // namespace treeconv
