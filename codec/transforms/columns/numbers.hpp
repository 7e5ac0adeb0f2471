// Splits cells into patterns and numbers: "-12.50," is the pattern "-00.00," and the number -1250.
// Dates, times, padding, quotes, currency signs and decimal commas all come down to patterns.
#pragma once

#include "transforms/columns/dictionary.hpp"
#include "transforms/columns/format.hpp"

namespace entz::columns {

/// More would serve only columns that are better off as symbols or text.
inline constexpr std::size_t most_patterns = 1024;

/// The number of a cell that has no digits.
inline constexpr std::uint64_t absent = std::uint64_t{1} << 63;

struct pattern {
  /// Bit n is set if byte n is one of the number's digits.
  std::uint32_t places;
  /// How many of those follow a decimal point or comma.
  unsigned decimals;
  /// The zeros that the number has after them, to bring it to its field's decimals.
  unsigned hidden;
  bool negative;
};

pattern pattern_of(byte_view cell, unsigned field_decimals);

struct number_column {
  id_column patterns;
  /// Each row's shape; `shapes` where its number is absent.
  id_column contexts;
  std::uint64_t* values;
};

/// Where read_numbers() puts its results, one for each row.
struct number_arrays {
  entry_id *ids, *shapes;
  std::uint64_t* values;
};

std::size_t read_numbers_memory();

number_column read_numbers(const column& cells, unsigned decimals, std::size_t capacity,
                           number_arrays out, arena scratch);

}  // namespace entz::columns
