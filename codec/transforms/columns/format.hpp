// What the encoder and the decoder of docs/format/columns.md share.
//
// The format knows nothing of separators, quotes or lines. A region is rows of cells, a cell is any
// bytes, its delimiter included, and decoding joins them. An odd row is just a row of odd cells.
#pragma once

#include "base/bits.hpp"
#include "base/zigzag.hpp"
#include "transforms/columns/digits.hpp"
#include "transforms/columns/window.hpp"

namespace entz::columns {

inline constexpr std::size_t max_fields = 1024;

enum class field_kind : std::uint8_t {
  text,     ///< Literals, row by row, in one stream with those of the other text fields.
  symbols,  ///< Entries of a dictionary.
  numbers,  ///< Entries of a dictionary of patterns, each filled with the digits of a number.
  keys,     ///< A prefix of the cell above and a literal: front coding.
};

inline constexpr std::size_t max_prefix = 64;

/// What a number is a difference from.
enum class reference : std::uint8_t {
  none,
  above,  ///< The field's last number in the same context.
  left,   ///< The number of the nearest numbers field before, in the same row.
};

// A literal is a cell with a zero in place of its field's delimiter, or this mark, a size and a
// cell.
inline constexpr std::uint8_t sized_literal = 1;

// A code names a dictionary entry: the last one in the same context, a new one, or any by its id.
inline constexpr unsigned predicted_code = 0;
inline constexpr unsigned new_code = 1;
inline constexpr unsigned first_id_code = 2;
inline constexpr std::size_t max_entries = 60 << 10;

/// A token below this is a code. Each of the others stands for 256 codes, and takes a low byte.
constexpr unsigned direct_tokens(std::size_t entries) {
  return static_cast<unsigned>(256 - entries / 255);
}
static_assert(direct_tokens(254) == 256 && direct_tokens(255) == 255);

// The load of a region bounds the decoder's tables, in units of one entry or context.
inline constexpr std::size_t field_load = 64;
inline constexpr std::size_t pattern_load = 8;
constexpr std::size_t max_load(std::size_t size) { return size / 8 + (16 << 10); }

inline constexpr unsigned max_planes = 7;

}  // namespace entz::columns
