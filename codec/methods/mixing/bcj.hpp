// The BCJ filter of x86 sections: it makes the displacements of calls and RIP-relative loads
// absolute, so that all uses of one target look alike.
#pragma once

#include "base/bytes.hpp"

namespace entz::mixing {

enum class direction { apply, undo };

/// `at` is where `code` starts in its block.
void filter_x86(byte_span code, std::size_t at, direction way);

}  // namespace entz::mixing
