// XXH3-64 with seed 0, which every check in the format uses.
#pragma once

#include "base/bytes.hpp"

namespace entz {

std::uint64_t checksum(byte_view bytes);

/// The same value; only for x86-64 where best_isa() allows it.
std::uint64_t checksum_avx2(byte_view bytes);

}  // namespace entz
