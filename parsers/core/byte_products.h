// Products with a matrix whose weights are rounded to one byte. Sizes are multiples of 16.
//
// They are much faster than those of rounded.h, because the products are added up in 16 bits.
// Each column is scaled so that a run of its rows cannot overflow those. Inputs are made positive by
// an offset, which a run's first value takes away again; sums in between may wrap around.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "treeconv/parsers/core/byte_products_vnni.h"
#include "treeconv/parsers/core/dense.h"
#include "treeconv/parsers/core/memory.h"

namespace treeconv {

const int LARGEST_BYTE_INPUT = 47, BYTE_OFFSET = 64, LONGEST_RUN = 64;

inline void round_plainly(const float* inputs, float factor, uint8_t* values) {
    for (int k = 0; k < 16; ++k)
        values[k + (k & -2)] = values[k + (k & -2) + 2] = uint8_t(int32_t(inputs[k] * factor + (BYTE_OFFSET + 0.5f)));
}

// The sums of 16 columns. `add` gives each the product of a pair of inputs with its pair of weights.
// `round` turns 16 inputs into bytes. It writes each pair twice, as x86 broadcasts 32 bits for free.
template <int LANES> struct ByteSums {
    uint16_t sums[16];
    static void round(const float* inputs, float factor, uint8_t* values) { round_plainly(inputs, factor, values); }
    void begin(const uint16_t* first) { memcpy(sums, first, sizeof sums); }
    void add(const uint8_t* inputs, const int8_t* weights) {
        for (int j = 0; j < 16; ++j) sums[j] += inputs[0] * weights[2 * j] + inputs[1] * weights[2 * j + 1];
    }
    void add_to(int32_t* totals) const {
        for (int j = 0; j < 16; ++j) totals[j] += int16_t(sums[j]);
    }
};

#if defined(TREECONV_X86)
template <> struct ByteSums<8> {
    __m256i sums;
    TREECONV_AVX2 static void round(const float* inputs, float factor, uint8_t* values) {
        __m128i halves[2];
        TREECONV_UNROLL for (int k = 0; k < 2; ++k) {
            const __m256i whole = _mm256_cvttps_epi32(_mm256_fmadd_ps(
                _mm256_loadu_ps(inputs + 8 * k), _mm256_set1_ps(factor), _mm256_set1_ps(BYTE_OFFSET + 0.5f)));
            halves[k] = _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
        }
        const __m128i bytes = _mm_packus_epi16(halves[0], halves[1]);
        _mm_storeu_si128(reinterpret_cast<__m128i*>(values), _mm_unpacklo_epi16(bytes, bytes));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(values + 16), _mm_unpackhi_epi16(bytes, bytes));
    }
    TREECONV_AVX2 void begin(const uint16_t* first) {
        sums = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(first));
    }
    TREECONV_AVX2 void add(const uint8_t* inputs, const int8_t* weights) {
        int32_t pair;
        memcpy(&pair, inputs, sizeof pair);
        const __m256i row = _mm256_load_si256(reinterpret_cast<const __m256i*>(weights));
        sums = _mm256_add_epi16(sums, _mm256_maddubs_epi16(_mm256_set1_epi32(pair), row));
    }
    TREECONV_AVX2 void add_to(int32_t* totals) const {
        const __m128i halves[] = {_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1)};
        TREECONV_UNROLL for (int k = 0; k < 2; ++k) {
            __m256i* place = reinterpret_cast<__m256i*>(totals + 8 * k);
            _mm256_store_si256(place, _mm256_add_epi32(_mm256_load_si256(place), _mm256_cvtepi16_epi32(halves[k])));
        }
    }
};
template <> struct ByteSums<16> : ByteSums<8> {};
#elif defined(TREECONV_NEON)
template <> struct ByteSums<4> {
    int16x8_t low, high;
    static void round(const float* inputs, float factor, uint8_t* values) { round_plainly(inputs, factor, values); }
    void begin(const uint16_t* first) {
        low = vreinterpretq_s16_u16(vld1q_u16(first)), high = vreinterpretq_s16_u16(vld1q_u16(first + 8));
    }
    void add(const uint8_t* inputs, const int8_t* weights) {
        const int8x16x2_t rows = vld2q_s8(weights);
        TREECONV_UNROLL for (int k = 0; k < 2; ++k) {
            const int8x16_t input = vdupq_n_s8(int8_t(inputs[k]));
            low = vmlal_s8(low, vget_low_s8(input), vget_low_s8(rows.val[k]));
            high = vmlal_high_s8(high, input, rows.val[k]);
        }
    }
    void add_to(int32_t* totals) const {
        vst1q_s32(totals, vaddw_s16(vld1q_s32(totals), vget_low_s16(low)));
        vst1q_s32(totals + 4, vaddw_high_s16(vld1q_s32(totals + 4), low));
        vst1q_s32(totals + 8, vaddw_s16(vld1q_s32(totals + 8), vget_low_s16(high)));
        vst1q_s32(totals + 12, vaddw_high_s16(vld1q_s32(totals + 12), high));
    }
};
#endif

// One thread's inputs: rows of bytes, and what a unit of each stands for.
struct ByteRows {
    std::vector<uint8_t> values;
    std::vector<float> units;
};

// `bound` is the largest magnitude that an input can have, or 0 if that must be looked up.
template <int LANES>
TREECONV_INLINE void round_to_bytes_in(const float* __restrict inputs, int rows, int size, float bound,
                                       uint8_t* __restrict values, float* units) {
    for (int row = 0; row < rows; ++row, inputs += size, values += 2 * size) {
        int32_t top_bits = 0;  // the bits of magnitudes are ordered as those are
        TREECONV_EACH(i, bound ? 0 : size) {
            int32_t bits;
            memcpy(&bits, inputs + i, sizeof bits);
            top_bits = std::max(top_bits, bits & INT32_MAX);
        }
        float top = bound;
        if (!bound) memcpy(&top, &top_bits, sizeof top);
        const float factor = top > 0 ? LARGEST_BYTE_INPUT / top : 0;
        for (int i = 0; i < size; i += 16) ByteSums<LANES>::round(inputs + i, factor, values + 2 * i);
        units[row] = top / LARGEST_BYTE_INPUT;
    }
}
TREECONV_KERNEL(round_to_bytes)

struct ByteProduct {
    const uint8_t* inputs;
    const float* input_units;
    const int8_t* weights;  // for each 16 columns, each pair of rows in turn
    const uint16_t* firsts;  // by run and column
    const float* units;  // by column
    const float* biases;  // null to add to `out`
    int inner, run, width;
    float* out;
};

template <int LANES, int ROWS, int BLOCKS>
TREECONV_INLINE void byte_tile(const ByteProduct& p, int i, int j) {
    using Vector = typename Floats<(LANES < 8 ? LANES : 8)>::type;
    constexpr int STEP = sizeof(Vector) / sizeof(float);
    const ptrdiff_t inner = p.inner;
    const uint8_t* inputs = p.inputs + 2 * i * inner;
    const int8_t* weights = p.weights + j * inner;
    const uint16_t* firsts = p.firsts + j;
    alignas(32) int32_t totals[ROWS * BLOCKS][16];
    TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) memset(totals[t], 0, sizeof totals[t]);
    for (int start = 0; start < inner; start += p.run, firsts += p.width) {
        ByteSums<LANES> sums[ROWS * BLOCKS];
        TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) sums[t].begin(firsts + t % BLOCKS * 16);
        for (const uint8_t* end = inputs + 2 * p.run; inputs < end; inputs += 4, weights += 32) {
            TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t)
                sums[t].add(inputs + t / BLOCKS * 2 * inner, weights + t % BLOCKS * 16 * inner);
        }
        TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) sums[t].add_to(totals[t]);
    }
    TREECONV_UNROLL for (int t = 0; t < ROWS * BLOCKS; ++t) {
        const int row = i + t / BLOCKS, column = j + t % BLOCKS * 16;
        float* out = p.out + ptrdiff_t(row) * p.width + column;
        const float* start = p.biases ? p.biases + column : out;
        alignas(32) float values[16];
        for (int k = 0; k < 16; ++k) values[k] = float(totals[t][k]);
        TREECONV_UNROLL for (int k = 0; k < 16; k += STEP) {
            Vector products = *reinterpret_cast<const Vector*>(values + k);
            products *= *reinterpret_cast<const Vector*>(p.units + column + k);
            const Vector first = *reinterpret_cast<const Vector*>(start + k);
            *reinterpret_cast<Vector*>(out + k) = first + products * p.input_units[row];
        }
    }
}

template <int LANES, int BLOCKS> TREECONV_INLINE int byte_columns(const ByteProduct& p, int rows, int j) {
    for (; j + 16 * BLOCKS <= p.width; j += 16 * BLOCKS) {
        int i = 0;
        if constexpr (BLOCKS <= 2) {
            for (; i + 4 <= rows; i += 4) byte_tile<LANES, 4, BLOCKS>(p, i, j);
            for (; i + 2 <= rows; i += 2) byte_tile<LANES, 2, BLOCKS>(p, i, j);
        }
        for (; i < rows; ++i) byte_tile<LANES, 1, BLOCKS>(p, i, j);
    }
    return j;
}

template <int LANES> TREECONV_INLINE void byte_product_in(const ByteProduct* operands, int rows) {
    const ByteProduct p = *operands;
    int j = rows == 1 ? byte_columns<LANES, 4>(p, rows, 0) : 0;
    j = byte_columns<LANES, 2>(p, rows, j);
    byte_columns<LANES, 1>(p, rows, j);
}
TREECONV_KERNEL(byte_product)

// All threads can share one.
class ByteMatrix {
    std::vector<int8_t, LineAllocator<int8_t>> weights;
    std::vector<uint16_t> firsts;
    std::vector<int32_t> vnni_firsts;  // empty unless the weights are laid out for VNNI
    std::vector<float> units, biases;
    int inner = 0, run = 0, width = 0;

    // The unit that keeps a column's weights within a byte, and each run's sum within 16 bits.
    float unit_of(const float* column) const {
        const int largest_sum = INT16_MAX / LARGEST_BYTE_INPUT - run / 2;  // rounding may add the rest
        float unit = 0;
        for (int start = 0; start < inner; start += run) {
            float sum = 0;
            for (int k = start; k < start + run; ++k) {
                sum += std::fabs(column[k * width]);
                unit = std::max(unit, std::fabs(column[k * width]) / INT8_MAX);
            }
            unit = std::max(unit, sum / largest_sum);
        }
        return unit;
    }

  public:
    // `matrix` has `rows` rows, and then a row of biases.
    void set(const float* matrix, int rows, int columns) {
        inner = rows, width = columns;
        for (run = std::min(inner, LONGEST_RUN); inner % run;) run -= 16;
        weights.resize(size_t(inner) * width);
        firsts.assign(size_t(inner / run) * width, 0);
        vnni_firsts.assign(has_vnni() ? width : 0, 0);
        units.resize(width);
        biases.assign(matrix + weights.size(), matrix + weights.size() + width);
        for (int j = 0; j < width; ++j) units[j] = unit_of(matrix + j);
        for (int k = 0; k < inner; ++k)
            for (int j = 0; j < width; ++j) {
                const float value = matrix[k * width + j] / units[j];
                const bool fits = std::fabs(value) < INT8_MAX + 0.5f;
                const int8_t weight = fits ? int8_t(value + (value < 0 ? -0.5f : 0.5f)) : 0;
                if (vnni_firsts.empty()) {
                    weights[(j & -16) * inner + k / 2 * 32 + 2 * (j & 15) + k % 2] = weight;
                    firsts[k / run * width + j] -= BYTE_OFFSET * weight;
                } else {
                    weights[(j & -16) * inner + k / 4 * 64 + 4 * (j & 15) + k % 4] = weight;
                    vnni_firsts[j] -= BYTE_OFFSET * weight;
                }
            }
    }

    // out = inputs matrix + biases; with `adding`, out += inputs matrix.
    void apply(const float* inputs, int rows, float bound, bool adding, ByteRows& scratch, float* out) const {
        if (scratch.values.size() < size_t(rows) * 2 * inner) scratch.values.resize(size_t(rows) * 2 * inner);
        if (scratch.units.size() < size_t(rows)) scratch.units.resize(rows);
#ifdef TREECONV_X86
        if (!vnni_firsts.empty()) {
            for (int row = 0; row < rows; ++row)
                scratch.units[row] = round_for_vnni(inputs + row * inner, inner, bound, LARGEST_BYTE_INPUT,
                                                    BYTE_OFFSET, scratch.values.data() + row * inner);
            const VnniProduct operands = {scratch.values.data(), scratch.units.data(), weights.data(),
                                          vnni_firsts.data(), units.data(), adding ? nullptr : biases.data(),
                                          inner, width, out};
            return vnni_product(&operands, rows);
        }
#endif
        round_to_bytes(inputs, rows, inner, bound, scratch.values.data(), scratch.units.data());
        const ByteProduct operands = {scratch.values.data(), scratch.units.data(), weights.data(), firsts.data(),
                                      units.data(), adding ? nullptr : biases.data(), inner, run, width, out};
        byte_product(&operands, rows);
    }
};

}  // namespace treeconv
