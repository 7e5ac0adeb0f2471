// Finds a table of fixed-size rows by autocorrelation. Nothing here is part of the format.
#pragma once

#include "transforms/transform.hpp"

namespace entz::records {

/// A smaller table saves too little to pay for finding its fields.
inline constexpr std::size_t min_table_size = 48 << 10;
inline constexpr std::size_t min_table_rows = 256;

/// The first table in `bytes`, with its stride as the parameter; empty if there is none.
region find_table(byte_view bytes);

}  // namespace entz::records
