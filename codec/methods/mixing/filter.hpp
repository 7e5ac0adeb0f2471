// Reversible changes, made in place, that put a segment's bytes in the form its model reads.
#pragma once

#include "methods/mixing/segment.hpp"

namespace entz::mixing {

enum class direction { apply, undo };

/// `at` is where `bytes` start in their block.
void filter(byte_span bytes, std::size_t at, const layout& form, direction way);

}  // namespace entz::mixing
