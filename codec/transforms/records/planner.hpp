// Chooses a table's fields. Nothing here is part of the format.
#pragma once

#include "transforms/records/costs.hpp"

namespace entz::records {

struct plan {
  /// It has no fields if whole rows look as good.
  layout form;
  /// The expected cost of a row, and its cost as single byte planes, with or without differences.
  unsigned cost = 0, planes_cost = 0;
  /// Its cost as one group; 0 if rows are too short for that.
  unsigned whole_cost = 0;

  /// Whether it beats whole rows by more than these estimates err.
  [[nodiscard]] bool surely_wins() const { return cost < whole_cost - whole_cost / 5; }
};

/// `verdict` stops at the first plan that surely wins.
enum class goal { verdict, best_fields };

/// `room` holds a field for each column.
plan plan_fields(const table& rows, goal wanted, field* room, arena scratch);
std::size_t plan_memory(std::size_t stride);

}  // namespace entz::records
