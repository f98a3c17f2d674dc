// Look at sixteen bytes at once. Words and labels are short, and a loop over their bytes would end
// in a branch that cannot be predicted.
#pragma once
#include <cstdint>
#include <cstring>

#if defined(__GNUC__) && defined(__SSE2__)
#define TREECONV_BYTE_VECTORS
#include <emmintrin.h>
#elif defined(__GNUC__) && defined(__aarch64__)
#define TREECONV_BYTE_VECTORS
#include <arm_neon.h>
#endif

namespace treeconv {

const int CHUNK = 16;
#ifdef TREECONV_BYTE_VECTORS
typedef unsigned char Chunk __attribute__((vector_size(CHUNK)));
#endif

// Whether a whole chunk can be loaded where at least one byte can: memory is mapped in pages. What
// lies behind a text is never used. A build with AddressSanitizer reads none of it.
inline bool is_loadable(const char* data) {
#if defined(TREECONV_BYTE_VECTORS) && !defined(TREECONV_EXACT_READS)
    const uintptr_t page = 4096;
    return (reinterpret_cast<uintptr_t>(data) & (page - 1)) <= page - CHUNK;
#else
    return false;
#endif
}

// Hides from the compiler how large the object at `data` is.
inline const char* unbounded(const char* data) {
#ifdef __GNUC__
    __asm__("" : "+r"(data));
#endif
    return data;
}

// `to` has room for a chunk more than `size`.
inline void copy_bytes(char* to, const char* from, int size) {
    if (unsigned(size - 1) < CHUNK && is_loadable(from)) memcpy(to, unbounded(from), CHUNK);
    else memcpy(to, from, size);
}

// A bit for each of the first bytes, up to a chunk, that passes `test`. There is at least one byte.
template <class Test> inline unsigned bytes_where(const char* data, int size, Test test) {
#ifdef TREECONV_BYTE_VECTORS
    if (__builtin_expect(is_loadable(data), 1)) {
        Chunk chunk;
        memcpy(&chunk, unbounded(data), CHUNK);
        const unsigned used = (1u << (size < CHUNK ? size : CHUNK)) - 1;
#ifdef __SSE2__
        return _mm_movemask_epi8(__m128i(test(chunk))) & used;
#else
        const uint8x16_t values = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
        const uint8x16_t bits = vandq_u8(uint8x16_t(test(chunk)), values);
        return (vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8) & used;
#endif
    }
#endif
    unsigned bits = 0;
    for (int i = 0; i < size && i < CHUNK; ++i) bits |= unsigned(test(uint8_t(data[i])) != 0) << i;
    return bits;
}

inline int count_bytes(const char* data, int size, uint8_t byte) {
    int found = 0, at = 0;
#ifdef TREECONV_BYTE_VECTORS
    while (at + CHUNK <= size) {
        Chunk counts = {}, chunk;
        for (int i = 0; i < UINT8_MAX && at + CHUNK <= size; ++i, at += CHUNK) {
            memcpy(&chunk, data + at, CHUNK);
            counts -= Chunk(chunk == byte);
        }
        for (int i = 0; i < CHUNK; ++i) found += counts[i];
    }
#endif
    for (; at < size; ++at) found += uint8_t(data[at]) == byte;
    return found;
}

inline int lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return __builtin_ctzll(bits);
#else
    int place = 0;
    while (!(bits >> place & 1)) ++place;
    return place;
#endif
}

// How many bits each half has, in that half.
inline uint32_t count_in_halves(uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F;
    return (bits + (bits >> 8)) & 0x00FF00FF;
}

}  // namespace treeconv
