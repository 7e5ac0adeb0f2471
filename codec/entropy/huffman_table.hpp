// The compact form in which code lengths are sent.
#pragma once

#include "entropy/huffman_tree.hpp"

namespace entz {

/// What write_table may touch: 4 bytes a symbol is above its longest length and run fields.
inline constexpr std::size_t table_room = 4 * 256 + 16;

/// `lengths` is a complete code. Returns the end of what it wrote.
std::uint8_t* write_table(const byte_lengths& lengths, std::uint8_t* out);

/// Returns a complete code, or throws.
byte_lengths take_table(byte_view& in);

}  // namespace entz
