// A steady clock that needs no GIL.
#pragma once
#include <chrono>

namespace treeconv {

inline double seconds() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(now).count();
}

}  // namespace treeconv
