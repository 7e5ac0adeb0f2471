// Tables under any layout that docs/format/records.md allows.
#pragma once

#include "reference/generator/writers.hpp"

namespace entz::reference {

/// Takes `region`, of at least 2 bytes, as rows of random fields, and appends their streams. The
/// rows are left as zeros or, which is as valid, as they were.
void split_records(dice& random, std::span<std::byte> region, output& streams);

}  // namespace entz::reference
