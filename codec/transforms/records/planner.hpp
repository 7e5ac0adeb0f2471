// Chooses a table's fields. Nothing here is part of the format.
#pragma once

#include "transforms/records/costs.hpp"

namespace entz::records {

struct plan {
  /// It has no fields if whole rows look as good.
  layout form;
  /// The expected cost of a row, and its cost as single byte planes, with or without differences.
  unsigned cost = 0, planes_cost = 0;
};

/// `room` holds a field for each column.
plan plan_fields(const table& rows, field* room, arena scratch);
std::size_t plan_memory(std::size_t stride);

}  // namespace entz::records
