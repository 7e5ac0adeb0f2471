// Turns rows into columns, and back. With n rows, the column of a field starts at n times its
// offset. A group's column is its bytes in row order; a number's is a plane for each digit.
#pragma once

#include "transforms/records/layout.hpp"

namespace entz::records {

// The two spans are apart, and of one size, which is a whole number of rows.

void split_rows(const layout& form, byte_view rows, byte_span columns, arena scratch);
void join_rows(const layout& form, byte_view columns, byte_span rows, arena scratch);

/// Scratch bytes for either.
std::size_t columns_memory(std::size_t fields);

}  // namespace entz::records
