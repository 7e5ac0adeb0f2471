// Decides from a sample of rows which columns go together as one field, and each field's kind.
#pragma once

#include "base/arena.hpp"
#include "transforms/columns/format.hpp"

namespace entz::columns {

struct field_plan {
  /// One more than its last column. It starts where the field before ends.
  std::size_t end;
  field_kind kind;
  /// For numbers, the decimals that those with fewer are scaled up to. For keys, the longest prefix
  /// to take from the cell above.
  unsigned setting;
};

/// A plan rests on a sample of at least this many rows, so a short text has few fields.
inline constexpr std::size_t least_sampled_rows = 32;
constexpr std::size_t most_fields(std::size_t size) {
  return std::min(max_fields, size / least_sampled_rows);
}

/// The largest dictionary that the encoder builds for a text of `size`. Each entry takes 44 bytes.
constexpr std::size_t most_entries(std::size_t size) {
  return std::min<std::size_t>(32 << 10, size / 8 + 2);
}

/// Scratch bytes for a text of `size`.
std::size_t plan_memory(std::size_t size);

/// Returns the start of `fields`, which has room for most_fields(); none if no gain is likely.
std::span<const field_plan> plan_fields(byte_view text, std::uint8_t separator, field_plan* fields,
                                        arena scratch);

}  // namespace entz::columns
