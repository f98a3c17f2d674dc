// Hash a feature model's atoms, and add them up to its features.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

#include "treeconv/parsers/core/simd.h"

namespace treeconv {

enum Source { FROM_TOKEN, FROM_SLOT, FROM_VALUE, SOURCES };

struct Atom {
    int source, field, address;
    uint64_t factor;  // a random odd number, which sets this atom's hashes apart
};

// Where the atoms are read. A token has at least LANES fields, and a slot exactly as many.
struct Fields {
    const uint32_t* tokens;
    const uint16_t* slots;
    const uint32_t* values;
    const int* words;  // by address
};

class Hasher {
    static constexpr int LANES = 16, MAX_PARTS = 5, ROW = 32;
    static constexpr uint64_t OFFSET = 0x9E3779B9u;

    struct Load {  // the lanes that one token or slot fills, from its field `first` on
        int address, first;
        uint16_t lanes;
    };
    struct alignas(64) Batch {  // LANES atoms
        int32_t fields[LANES];
        uint32_t factors_high[LANES];
        uint64_t factors[2][LANES / 2], offsets[2][LANES / 2];  // of the even and the odd lanes
        int loads[SOURCES];
    };
    struct alignas(64) Term {  // for some of LANES features, an atom from one pair of batches
        int32_t atoms[LANES];
        int pair;
        uint16_t lanes;
    };
    struct alignas(64) Hashes {
        uint32_t lanes[LANES];
    };

    int token_size = 0;
    std::vector<Atom> atoms;  // sorted by source and address
    int sourced[SOURCES] = {};
    std::vector<uint16_t> parts;  // the atoms of each template, shortest templates first
    int sized[MAX_PARTS + 1] = {};  // how many templates have 0, 1, ... atoms
    std::vector<Hashes> hashes;
    const char* table = nullptr;
    uint32_t mask = 0;
    // The same, laid out for AVX-512:
    std::vector<Batch> batches;
    std::vector<Load> loads;
    std::vector<Term> terms;
    std::vector<int> term_counts;  // for each LANES features

    void plan_batches() {
        batches.resize((atoms.size() + LANES - 1) / LANES);
        for (size_t i = 0; i < atoms.size(); ++i) {
            const Atom& atom = atoms[i];
            Batch& batch = batches[i / LANES];
            const int lane = i % LANES, first = atom.field < LANES ? 0 : token_size - LANES;
            batch.fields[lane] = atom.field - first;
            batch.factors_high[lane] = uint32_t(atom.factor >> 32);
            batch.factors[lane % 2][lane / 2] = atom.factor;
            batch.offsets[lane % 2][lane / 2] = OFFSET * atom.factor;
            if (!batch.loads[atom.source] || loads.back().address != atom.address ||
                loads.back().first != first) {
                loads.push_back({atom.address, first, 0});
                ++batch.loads[atom.source];
            }
            loads.back().lanes |= 1 << lane;
        }
    }

    void plan_terms(const std::vector<std::vector<int>>& templates) {
        size_t start = 0;
        for (size_t i = 0; i < templates.size(); ++i) {
            const int lane = i % LANES;
            if (!lane) {
                start = terms.size();
                term_counts.push_back(0);
            }
            for (const int atom : templates[i]) {
                const int pair = atom / (2 * LANES);
                size_t at = start;
                while (at < terms.size() && (terms[at].pair != pair || terms[at].lanes >> lane & 1)) ++at;
                if (at == terms.size()) terms.push_back({{}, pair, 0});
                terms[at].atoms[lane] = atom % (2 * LANES);
                terms[at].lanes |= 1 << lane;
            }
            term_counts.back() = int(terms.size() - start);
        }
    }

    template <int PARTS, bool FETCH> void add_up(const uint16_t*& part, uint32_t*& out) const {
        const uint32_t *hash = hashes[0].lanes, places = mask;
        const char* const rows = table;
        for (int i = 0, end = sized[PARTS]; i < end; ++i, part += PARTS) {
            uint32_t sum = 0;
            TREECONV_UNROLL for (int k = 0; k < PARTS; ++k) sum += hash[part[k]];
            *out++ = sum;
            if (FETCH) prefetch(rows + (sum & places)), prefetch(rows + (sum & places) + ROW - 1);
        }
    }

    template <bool FETCH> void add_all(uint32_t* out) const {
        const uint16_t* part = parts.data();
        add_up<0, FETCH>(part, out), add_up<1, FETCH>(part, out), add_up<2, FETCH>(part, out);
        add_up<3, FETCH>(part, out), add_up<4, FETCH>(part, out), add_up<5, FETCH>(part, out);
    }

    void run_plainly(Fields from, uint32_t* out) {
        uint32_t* hash = hashes[0].lanes;
        const Atom* atom = atoms.data();
        const ptrdiff_t size = token_size;
        const auto put = [&](uint64_t value) { *hash++ = uint32_t((value + OFFSET) * atom++->factor >> 32); };
        for (int i = sourced[FROM_TOKEN]; i; --i) put(from.tokens[from.words[atom->address] * size + atom->field]);
        for (int i = sourced[FROM_SLOT]; i; --i) put(from.slots[from.words[atom->address] * LANES + atom->field]);
        for (int i = sourced[FROM_VALUE]; i; --i) put(from.values[atom->field]);
        table ? add_all<true>(out) : add_all<false>(out);
    }

#ifdef TREECONV_X86
    TREECONV_AVX512 void run_avx512(Fields from, uint32_t* out) {
        const Load* load = loads.data();
        const int size = token_size;
        __m512i* const hashed = reinterpret_cast<__m512i*>(hashes.data());
        __m512i* next = hashed;
        for (const Batch& batch : batches) {
            const __m512i fields = _mm512_load_si512(batch.fields);
            __m512i values = _mm512_setzero_si512();
            for (int i = batch.loads[FROM_TOKEN]; i; --i, ++load) {
                const uint32_t* token = from.tokens + (from.words[load->address] * size + load->first);
                values = _mm512_mask_permutexvar_epi32(values, load->lanes, fields, _mm512_loadu_si512(token));
            }
            for (int i = batch.loads[FROM_SLOT]; i; --i, ++load) {
                const auto* slot = reinterpret_cast<const __m256i*>(from.slots) + from.words[load->address];
                const __m512i all = _mm512_cvtepu16_epi32(_mm256_loadu_si256(slot));
                values = _mm512_mask_permutexvar_epi32(values, load->lanes, fields, all);
            }
            if (batch.loads[FROM_VALUE]) {
                const __m512i all = _mm512_maskz_loadu_epi32(value_lanes, from.values);
                values = _mm512_mask_permutexvar_epi32(values, load++->lanes, fields, all);
            }
            // The high half of (value + OFFSET) * factor, from products of 32 bits.
            const __m512i even = _mm512_add_epi64(
                _mm512_mul_epu32(values, _mm512_load_si512(batch.factors[0])), _mm512_load_si512(batch.offsets[0]));
            const __m512i odd = _mm512_add_epi64(
                _mm512_mul_epu32(_mm512_srli_epi64(values, 32), _mm512_load_si512(batch.factors[1])),
                _mm512_load_si512(batch.offsets[1]));
            *next++ = _mm512_add_epi32(_mm512_mask_blend_epi32(0xAAAA, _mm512_srli_epi64(even, 32), odd),
                                       _mm512_mullo_epi32(values, _mm512_load_si512(batch.factors_high)));
        }
        const Term* term = terms.data();
        for (const int count : term_counts) {
            __m512i sums = _mm512_setzero_si512();
            for (int i = count; i; --i, ++term) {
                const __m512i* pair = hashed + 2 * term->pair;
                const __m512i chosen = _mm512_permutex2var_epi32(pair[0], _mm512_load_si512(term->atoms), pair[1]);
                sums = _mm512_mask_add_epi32(sums, term->lanes, sums, chosen);
            }
            _mm512_storeu_si512(out, sums);
            out += LANES;
        }
    }
#endif
    uint16_t value_lanes = 0;

  public:
    // `templates` lists places in `given`; each has at most MAX_PARTS, and the shortest come first.
    void plan(const std::vector<Atom>& given, std::vector<std::vector<int>> templates, int token_fields) {
        token_size = token_fields;
        std::vector<int> order(given.size()), place(given.size());
        for (size_t i = 0; i < given.size(); ++i) order[i] = int(i);
        const auto key = [&](int i) { return (given[i].source << 20) + (given[i].address << 8) + given[i].field; };
        std::sort(order.begin(), order.end(), [&](int a, int b) { return key(a) < key(b); });
        for (const int i : order) {
            place[i] = int(atoms.size());
            atoms.push_back(given[i]);
            ++sourced[given[i].source];
            if (given[i].source == FROM_VALUE) value_lanes |= 1 << given[i].field;
        }
        for (std::vector<int>& joined : templates) {
            ++sized[joined.size()];
            for (int& atom : joined) parts.push_back(uint16_t(atom = place[atom]));
        }
        hashes.resize(atoms.size() / LANES + 2);
        plan_batches();
        plan_terms(templates);
    }

    // Have each feature's first ROW bytes of `rows` fetched while the next ones are added up.
    // Under AVX-512 the adding is over too soon for that to help.
    void fetch_from(const char* rows, uint32_t places) { table = rows, mask = places; }

    // How many features `run` may write.
    size_t output_size() const { return LANES * term_counts.size(); }

    void run(Fields from, uint32_t* out) {
#ifdef TREECONV_X86
        if (level == AVX512) return run_avx512(from, out);
#endif
        run_plainly(from, out);
    }
};

}  // namespace treeconv
