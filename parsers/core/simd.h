// Which vector instructions the kernels use. On x86-64 that is found out at run time.
//
// A kernel adds in the same order at every level, so levels that fuse a multiplication with an
// addition (all but PLAIN and x86-64's NARROW) give the same products of matrices, bit for bit.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>

#if defined(__GNUC__) && defined(__x86_64__)
#define TREECONV_X86
#define TREECONV_AVX2 __attribute__((target("avx2,fma")))
#define TREECONV_AVX512 __attribute__((target("avx2,fma,avx512f,avx512bw,avx512vl")))
#ifndef __clang__  // GCC 12 takes its own "undefined" vectors for mistakes
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <immintrin.h>
#elif defined(__GNUC__) && defined(__aarch64__)
#define TREECONV_NEON
#include <arm_neon.h>
#endif

#ifdef __GNUC__
#define TREECONV_INLINE inline __attribute__((always_inline))
#define TREECONV_UNROLL _Pragma("GCC unroll 32")
#else
#define TREECONV_INLINE inline
#define TREECONV_UNROLL
#endif

namespace treeconv {

enum Level { PLAIN, NARROW, AVX2, AVX512 };  // NARROW has 128 bits: NEON or SSE2

inline Level best_level() {
#if defined(TREECONV_X86)
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return NARROW;
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") ? AVX512 : AVX2;
#elif defined(TREECONV_NEON)
    return NARROW;
#else
    return PLAIN;
#endif
}

// The variable TREECONV_KERNELS can ask for less: plain, narrow or avx2.
inline Level chosen_level() {
    const char* const names[] = {"plain", "narrow", "avx2"};
    const char* wanted = getenv("TREECONV_KERNELS");
    for (int lower = PLAIN; wanted && lower < best_level(); ++lower)
        if (!strcmp(wanted, names[lower])) return Level(lower);
    return best_level();
}

inline Level level = chosen_level();

// LANES floats that add and multiply as one, and as many integers.
template <int LANES> struct Floats {
#ifdef __GNUC__
    typedef float type __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
    typedef int32_t whole __attribute__((vector_size(4 * LANES)));
    typedef int16_t half __attribute__((vector_size(2 * LANES)));
#endif
};
template <> struct Floats<1> {
    typedef float type;
};

#ifdef __GNUC__
TREECONV_INLINE void prefetch(const void* address) { __builtin_prefetch(address); }
#else
inline void prefetch(const void*) {}
#endif

}  // namespace treeconv

// Define the function `name` from the template `name_in<LANES>`, compiled once for each level.
#if defined(TREECONV_X86)
#define TREECONV_KERNEL(name)                                                                   \
    template <class... A> TREECONV_AVX512 __attribute__((flatten)) auto name##_avx512(A... a) { \
        return name##_in<16>(a...);                                                             \
    }                                                                                           \
    template <class... A> TREECONV_AVX2 __attribute__((flatten)) auto name##_avx2(A... a) {     \
        return name##_in<8>(a...);                                                              \
    }                                                                                           \
    template <class... A> auto name##_below(A... a) {                                           \
        return level == NARROW ? name##_in<4>(a...) : name##_in<1>(a...);                       \
    }                                                                                           \
    template <class... A> inline auto name(A... a) {                                            \
        return level == AVX512 ? name##_avx512(a...)                                            \
               : level == AVX2 ? name##_avx2(a...) : name##_below(a...);                        \
    }
#elif defined(TREECONV_NEON)
#define TREECONV_KERNEL(name)                                             \
    template <class... A> inline auto name(A... a) {                      \
        return level == NARROW ? name##_in<4>(a...) : name##_in<1>(a...); \
    }
#else
#define TREECONV_KERNEL(name) \
    template <class... A> inline auto name(A... a) { return name##_in<1>(a...); }
#endif
