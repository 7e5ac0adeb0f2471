// What a sample of a column says about a dictionary for all of it.
#pragma once

#include "transforms/columns/dictionary.hpp"

namespace entz::columns {

struct census {
  std::size_t distinct;
  /// Of one row's code, in cost_scale parts of a bit: as it is, or predicted from the row above.
  std::uint64_t cost;
};

/// `sample` has `rows` of the column's `all_rows`.
census take_census(id_column sample, std::size_t rows, std::size_t all_rows, arena scratch);

/// Numbers the distinct pairs of ids in the same row. `ids` may be those of `first`.
id_column pair_ids(id_column first, id_column second, std::size_t rows, entry_id* ids,
                   arena scratch);

/// Scratch bytes for either.
std::size_t census_memory(std::size_t rows);

}  // namespace entz::columns
