// Makes up a table for the `columns` transform.
#pragma once

#include "reference/generator/writers.hpp"

namespace entz::reference {

/// Returns its `size` bytes, and appends its streams, which are at most 16 bytes longer.
bytes write_columns(dice& random, output& streams, std::size_t size);

}  // namespace entz::reference
