// What the source-coding tests share: seeded weights and bit strings.
#pragma once

#include <entz/codes.hpp>

#include <random>
#include <string_view>

#include "support/errors.hpp"

namespace entz::test {

inline constexpr code_kind all_kinds[] = {code_kind::huffman, code_kind::fano, code_kind::shannon};

/// Packs '0' and '1', highest bit first, skipping spaces and padding with zeros.
inline std::vector<std::byte> from_bits(std::string_view bits) {
  std::vector<std::byte> packed;
  std::size_t count = 0;
  for (const char bit : bits) {
    if (bit == ' ') continue;
    if (count % 8 == 0) packed.emplace_back();
    packed.back() |= static_cast<std::byte>(bit - '0') << (7 - count++ % 8);
  }
  return packed;
}

/// Positive counts of at most `bits` bits, at every scale, so that trees are deep and ties common.
inline std::vector<std::uint32_t> random_counts(std::mt19937& random, std::size_t size,
                                                unsigned bits) {
  std::vector<std::uint32_t> counts(size);
  const auto scales = 1 + random() % bits;
  for (std::uint32_t& count : counts) {
    const std::uint32_t most = 2U << random() % scales;
    count = static_cast<std::uint32_t>(1 + random() % most);
  }
  return counts;
}

inline std::vector<double> fibonacci(std::size_t size) {
  std::vector<double> weights{1, 1};
  while (weights.size() < size) weights.push_back(weights.back() + weights[weights.size() - 2]);
  return weights;
}

}  // namespace entz::test
