// The headers that most modules include. setup.py precompiles this file, and puts it before each.
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <ios>
#include <map>
#include <new>
#include <stdexcept>
#include <string>
#include <typeinfo>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif

// Cython marks with this the code that runs once, at import. Optimizing it would only cost time.
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0")))
