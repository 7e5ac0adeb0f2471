// Zigzag coding: 0, -1, 1, -2 become 0, 1, 2, 3. Signed numbers are in two's complement.
#pragma once

#include <cstdint>

namespace entz {

constexpr std::uint64_t zigzag(std::uint64_t value) { return value << 1 ^ (0 - (value >> 63)); }
constexpr std::uint64_t unzigzag(std::uint64_t code) { return code >> 1 ^ (0 - (code & 1)); }

}  // namespace entz
