// What each way to code a table's columns would cost, estimated from a sample of its rows. A cost
// is for one row, in the units of cost_scale. Where rows begin is not yet known, so columns are
// counted from the start of the bytes, and a field may wrap round from the last column to the
// first.
#pragma once

#include <array>

#include "transforms/records/layout.hpp"

namespace entz::records {

inline constexpr unsigned no_cost = 1U << 26;

struct priced_field {
  unsigned cost = no_cost;
  field shape;
};

struct column_costs {
  /// As a byte plane with no arithmetic.
  unsigned plain = 0;
  /// The cheapest field of each width that starts here, without a base and with one.
  std::array<priced_field, max_digits> alone = {}, based = {};
  /// As a byte within a group, and the extra for starting a group here.
  unsigned grouped = 0, group_start = 0;
};

struct table {
  /// At least min_table_rows rows.
  byte_view bytes;
  std::size_t stride;

  [[nodiscard]] std::size_t rows() const { return bytes.size() / stride; }
};

/// Starts each column with its plain planes, and its bytes less those above. This is quick.
void price_bytes(const table& rows, std::span<column_costs> columns);

/// Improves `alone` and `based` with wider numbers, second differences and bases.
void price_numbers(const table& rows, std::span<column_costs> columns);

/// The cost of one number whose first byte is in `column`.
unsigned price_number(const table& rows, std::size_t column, const field& shape);

/// Fills `grouped` and `group_start`, after price_bytes.
void price_groups(const table& rows, std::span<column_costs> columns, arena scratch);
std::size_t price_groups_memory(std::size_t stride);

}  // namespace entz::records
