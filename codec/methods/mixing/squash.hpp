// The logistic function, squash(x) = 1 / (1 + e^-x), as a table that is the same on every machine.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace entz::mixing {

/// For x from -16 up to 16 in steps of 1/128, each taken at its middle.
inline constexpr auto squash_table = [] {
  std::array<std::uint16_t, 4096> table{};
  std::uint64_t odds = 4278222805;  // 2^32 e^(-1/256)
  for (std::size_t step = 0; step < 2048; ++step) {
    const std::uint64_t p = std::max<std::uint64_t>(1, (odds << 16) / (odds + (1ULL << 32)));
    table[2047 - step] = static_cast<std::uint16_t>(p);
    table[2048 + step] = static_cast<std::uint16_t>(65536 - p);
    odds = odds * 4261543595 >> 32;  // 2^32 e^(-1/128)
  }
  return table;
}();

/// From 2048ths to the probability of a 1, from 1 to 65535 in 65536ths.
inline unsigned squash(std::int16_t stretched) {
  return squash_table[static_cast<unsigned>((stretched >> 4) + 2048)];
}

}  // namespace entz::mixing
