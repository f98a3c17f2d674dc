// Runs each kernel at each level that this processor has, against the plain loops and against sums
// written out here. It prints the levels, and each kernel that differs.
#include <cmath>
#include <cstdio>
#include <functional>
#include <random>
#include <utility>
#include <string>

#include "treeconv/parsers/core/byte_products.h"
#include "treeconv/parsers/core/dense.h"
#include "treeconv/parsers/core/rounded.h"
#include "treeconv/parsers/core/rows.h"
#include "treeconv/parsers/core/scores.h"
#include "treeconv/parsers/core/sparse.h"
#include "treeconv/parsers/features/extraction.h"
#include "treeconv/trees/text.h"

using namespace treeconv;
using Values = std::vector<float>;

namespace {

std::mt19937 generator;
int failures = 0;
const float FUSED_TOLERANCE = 1e-5f;  // a compiler may or may not fuse the last step

int below(int end) { return int(generator() % end); }

Values floats(size_t count, float bound = 1) {
    Values values(count);
    for (float& value : values) value = bound * (below(20001) / 10000.0f - 1);
    return values;
}

template <class T> std::vector<T> integers(size_t count) {
    std::vector<T> values(count);
    for (T& value : values) value = T(generator());
    return values;
}

void expect(bool holds, const char* name) {
    if (!holds && failures++ < 20) printf("%s differs at level %d\n", name, level);
}

void expect_near(const Values& found, const Values& wanted, float tolerance, const char* name) {
    bool near = found.size() == wanted.size();
    for (size_t i = 0; near && i < found.size(); ++i) near = std::fabs(found[i] - wanted[i]) <= tolerance;
    expect(near, name);
}

// `run` gets the same random inputs twice.
void expect_as_plain(const std::function<Values()>& run, float tolerance, const char* name) {
    const std::mt19937 before = generator;
    const Level own = level;
    level = PLAIN;
    const Values plain = run();
    level = own, generator = before;
    expect_near(run(), plain, tolerance, name);
}

template <class Weight> void check_rows(int width, int count, int step) {
    const uint32_t mask = 1024 - 8;
    const auto table = integers<Weight>(1024 + width + 8);
    const auto features = integers<uint32_t>(count);
    Values found(width), wanted(width);
    sum_rows(table.data(), Selection{features.data(), count, mask}, step, width, found.data());
    for (int k = 0; k < width; ++k) {
        int sum = 0;
        for (const uint32_t feature : features) sum += table[(feature & mask) + k];
        wanted[k] = float(sum * step);
    }
    expect_near(found, wanted, 0, "sum_rows");
}

void check_products(int rows, int inner, int width) {
    const Values a = floats(rows * inner), b = floats((inner + 1) * width), start = floats(rows * width);
    Values added = start, biased(rows * width), transposed(a.size());
    for (int i = 0; i < rows; ++i)
        for (int j = 0; j < width; ++j) {
            double sum = 0;
            for (int k = 0; k < inner; ++k) sum += (transposed[k * rows + i] = a[i * inner + k]) * b[k * width + j];
            added[i * width + j] += float(sum);
            biased[i * width + j] = float(sum) + b[inner * width + j];
        }
    Values found = start;
    multiply(transposed.data(), 1, rows, rows, inner, b.data(), width, width, found.data(), width);
    expect_near(found, added, 1e-4f, "multiply");
    affine(a.data(), rows, inner, b.data(), width, found.data());
    expect_near(found, biased, 1e-4f, "affine");
    RoundedMatrix matrix;
    RoundedRows scratch;
    matrix.set(b.data(), inner, width);
    matrix.apply(a.data(), rows, 0, false, scratch, found.data());
    expect_near(found, biased, 0.02f, "a rounded product");
    found = start;
    matrix.apply(a.data(), rows, 1, true, scratch, found.data());
    expect_near(found, added, 0.02f, "an added rounded product");
}

// Released models rely on exactly the sums of the dense product.
void check_sparse_products(int inner, int width) {
    Values inputs = floats(inner), wanted(width);
    for (float& value : inputs) value = std::max(value, 0.0f);
    const Values matrix = floats((inner + 1) * width);
    affine(inputs.data(), 1, inner, matrix.data(), width, wanted.data());
    Values found(width);
    const int middle = 16 * below(width / 16 + 1);
    sparse_affine(inputs.data(), inner, matrix.data(), width, middle, width, found.data());
    sparse_affine(inputs.data(), inner, matrix.data(), width, 0, middle, found.data());
    expect(found == wanted, "a sparse product");
}

// Inputs and weights are whole multiples of their units here, so rounding loses nothing.
void check_byte_products(int rows, int inner, int width) {
    Values a(rows * inner), b((inner + 1) * width);
    for (float& value : a) value = float(below(2 * LARGEST_BYTE_INPUT + 1) - LARGEST_BYTE_INPUT);
    for (int i = 0; i < rows; ++i) a[i * inner + below(inner)] = -LARGEST_BYTE_INPUT;
    for (float& value : b) value = float(below(15) - 7);
    for (int j = 0; j < width; ++j) b[below(inner) * width + j] = 127;
    const Values start = floats(rows * width);
    Values added = start, biased(start.size());
    for (int i = 0; i < rows * width; ++i) {
        float sum = 0;
        for (int k = 0; k < inner; ++k) sum += a[i / width * inner + k] * b[k * width + i % width];
        added[i] += sum, biased[i] = sum + b[inner * width + i % width];
    }
    ByteMatrix matrix;
    ByteRows scratch;
    matrix.set(b.data(), inner, width);
    Values found = start;
    matrix.apply(a.data(), rows, LARGEST_BYTE_INPUT, true, scratch, found.data());
    expect_near(found, added, 0.01f, "an added product of bytes");
    matrix.apply(a.data(), rows, 0, false, scratch, found.data());
    expect_near(found, biased, 0.01f, "a product of bytes");
}

// A model must parse alike with AVX2 and with VNNI, whose weights are laid out differently.
void check_byte_products_against_avx2(int rows, int inner, int width) {
    const Values a = floats(rows * inner), b = floats((inner + 1) * width), start = floats(rows * width);
    const auto products = [&](Level asked, float bound, bool adding) {
        const Level own = std::exchange(level, asked);
        ByteMatrix matrix;
        ByteRows scratch;
        Values found = start;
        matrix.set(b.data(), inner, width);
        matrix.apply(a.data(), rows, bound, adding, scratch, found.data());
        level = own;
        return found;
    };
    for (const bool adding : {false, true})
        for (const float bound : {0.0f, 1.0f})
            expect_near(products(level, bound, adding), products(AVX2, bound, adding), FUSED_TOLERANCE,
                        "a product of bytes beside AVX2's");
}

void check_the_largest_sum_of_bytes(int inner, float sign) {
    const Values weights((inner + 1) * 16, sign), ones(inner, 1);
    Values found(16);
    ByteMatrix matrix;
    ByteRows scratch;
    matrix.set(weights.data(), inner, 16);
    matrix.apply(ones.data(), 1, 1, false, scratch, found.data());
    expect_near(found, Values(16, sign * (inner + 1)), 0.05f * inner, "the largest sum of bytes");
}

void check_the_largest_rounded_sum() {
    const int inner = 1024;
    const Values ones((inner + 1) * 16, 1);
    Values found(16);
    RoundedMatrix matrix;
    RoundedRows scratch;
    matrix.set(ones.data(), inner, 16);
    matrix.apply(ones.data(), 1, 1, false, scratch, found.data());
    expect_near(found, Values(16, inner + 1), 0.01f, "the largest rounded sum");
}

void check_elementwise(int size) {
    const auto with = [size](int vectors, float tolerance, const char* name, auto kernel) {
        expect_as_plain([&] {
            Values values = floats(vectors * size, 4);
            kernel([&](int i) { return &values[i * size]; });
            return values;
        }, tolerance, name);
    };
    with(2, 0, "add_to", [=](auto v) { add_to(v(0), v(1), size); });
    for (const bool rectified : {false, true})
        with(4, 0, "add_rows", [=](auto v) {
            const float* rows[] = {v(1), v(2), v(3)};
            add_rows(rows, 3, size, rectified, v(0));
        });
    with(11, 1e-5f, "lstm_step", [=](auto v) { lstm_step(v(0), v(4), v(8), v(9), v(10), size); });
    with(12, 1e-4f, "lstm_gradient", [=](auto v) {
        lstm_gradient(v(0), v(4), v(5), v(6), v(7), v(8), v(9), v(10), v(11), size);
    });
    with(1, 0, "drop_out", [=](auto v) { drop_out(v(0), size, 77u, 20000u, 2.0f); });
    with(4, 1e-4f, "adam_step", [=](auto v) {
        for (int i = 0; i < size; ++i) v(3)[i] = 1 + std::fabs(v(3)[i]);
        adam_step(v(0), v(1), v(2), v(3), size, 0.1f, 0.9f);
    });
    const float weights[] = {512, 64};
    with(3, 0, "whole_sums", [=](auto v) { whole_sums(v(0), weights, 2, size, v(2)); });
    with(2, 0, "whole_scores", [=](auto v) { whole_scores(v(0), size - 8, 1.0f, -3.0f, 1024.0f, v(1)); });
}

void check_highest(int count) {
    Values scores(count);
    for (float& score : scores) score = float(below(9) - 20);
    const auto first = std::max_element(scores.begin(), scores.end()) - scores.begin();
    expect(highest(scores.data(), count) == first, "highest");
}

void check_features(int atom_count, int template_count) {
    const int words = 9, token_size = 20, slot_size = 16, value_count = 6;
    const auto tokens = integers<uint32_t>(words * token_size), values = integers<uint32_t>(value_count);
    const auto slots = integers<uint16_t>(words * slot_size);
    std::vector<int> addressed(30);
    for (int& word : addressed) word = below(words) - 1;
    const Fields from = {&tokens[token_size], &slots[slot_size], values.data(), addressed.data()};
    std::vector<Atom> atoms;
    std::vector<uint32_t> hashes;
    for (int i = 0; i < atom_count; ++i) {
        const int source = below(SOURCES), address = source == FROM_VALUE ? 0 : below(30);
        const int sizes[] = {token_size, slot_size, value_count}, field = below(sizes[source]);
        const int at = addressed[address] * sizes[source] + field;
        const uint64_t value = source == FROM_TOKEN ? from.tokens[at] : source == FROM_SLOT ? from.slots[at] : values[field];
        atoms.push_back({source, field, address, uint64_t(generator()) << 32 | generator()});
        hashes.push_back(uint32_t((value + 0x9E3779B9u) * atoms.back().factor >> 32));
    }
    std::vector<std::vector<int>> templates(template_count);
    std::vector<uint32_t> wanted(template_count);
    for (int i = 0; i < template_count; ++i)
        for (int part = 0; atom_count && part < 6 * i / template_count; ++part) {
            templates[i].push_back(below(atom_count));
            wanted[i] += hashes[templates[i].back()];
        }
    Hasher hasher;
    hasher.plan(atoms, templates, token_size);
    const char table[64] = {};
    if (atom_count % 2) hasher.fetch_from(table, 31);
    std::vector<uint32_t> found(hasher.output_size());
    hasher.run(from, found.data());
    found.resize(template_count);
    expect(found == wanted, "Hasher");
}

// The text ends at a varying distance from the end of a page.
void check_text(int size) {
    alignas(4096) static char pages[2 * 4096];
    for (int i = 0; i < 400; ++i) pages[3900 + i] = "((()) \tab-\xC3"[below(11)];
    const Text text(pages + 4096 - size + below(40) - 20, size);
    const std::string copy(text.data, size);
    const int start = below(size + 1), tabs = int(std::count(copy.begin(), copy.end(), '\t'));
    const auto place = [&](size_t found) { return found == copy.npos ? size : int(found); };
    expect(text.find('-', start) == place(copy.find('-', start)), "find");
    expect(text.find_blank_or(start, 0xC3) == place(copy.find_first_of(" \t\xC3", start)), "find_blank_or");
    expect(text.above(')') == (copy.find_first_of("() \t") == copy.npos), "above");
    int places[3], depth = below(12), wanted = depth, at = start;
    expect(text.count('\t') == tabs && text.find_all('\t', places, 3) == tabs, "count");
    for (int i = 0; i < std::min(tabs, 3); ++i)
        expect(places[i] == place(copy.find('\t', i ? places[i - 1] + 1 : 0)), "find_all");
    for (; at < size && (at == start || wanted > 0); ++at) wanted += (copy[at] == '(') - (copy[at] == ')');
    expect(text.close_brackets(start, &depth) == at && depth == wanted, "close_brackets");
    const unsigned number = generator() >> below(32);
    Pool pool;
    Buffer out;
    out.put(pool.keep(text)), out.cell(text), out.number(number);
    expect(std::string(out.text().data, out.size) == copy + '\t' + copy + std::to_string(number), "Buffer");
}

}  // namespace

int main() {
    for (int own = PLAIN; own <= best_level(); ++own) {
        level = Level(own);
        printf("level %d\n", own);
        for (int width = 8; width <= 96; width += 8)
            for (const int count : {0, 1, 7, 57, 256}) {
                check_rows<int8_t>(width, count, 1 + below(1023));
                check_rows<int16_t>(width, count, 1);
            }
        for (const int rows : {1, 2, 3, 5, 6, 7, 17})
            for (const int width : {16, 32, 48, 112, 192, 256, 336}) check_products(rows, 16 * (1 + below(4)), width);
        for (const int inner : {16, 48, 64, 80, 96, 128}) {
            for (const int rows : {1, 2, 5, 7})
                for (const int width : {16, 64, 208, 256}) {
                    check_byte_products(rows, inner, width);
                    if (level > AVX2) check_byte_products_against_avx2(rows, inner, width);
                }
            for (const float sign : {-1.0f, 1.0f}) check_the_largest_sum_of_bytes(inner, sign);
        }
        for (const int inner : {16, 48, 64, 80, 256})
            for (const int width : {16, 32, 48, 112, 336, 1072}) check_sparse_products(inner, width);
        check_the_largest_rounded_sum();
        for (const int size : {16, 48, 128}) check_elementwise(size);
        for (int count = 1; count < 70; ++count) check_highest(count);
        for (const int atoms : {0, 1, 16, 17, 33, 64, 256})
            for (const int templates : {1, 16, 57, 256}) check_features(atoms, templates);
        expect(Text(std::string(9999, 'a').c_str()).count('a') == 9999, "a high count");
        for (int size = 0; size < 3000; ++size) check_text(size % 170);
    }
    return failures > 0;
}
