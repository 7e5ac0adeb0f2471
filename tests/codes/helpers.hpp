// What the source-coding tests share: seeded weights, bit strings, and a check for errors.
#pragma once

#include <gtest/gtest.h>
#include <entz/codes.hpp>

#include <functional>
#include <random>
#include <string_view>

namespace entz::test {

inline constexpr code_kind all_kinds[] = {code_kind::huffman, code_kind::fano, code_kind::shannon};

inline testing::AssertionResult fails(errc code, std::string_view words,
                                      const std::function<void()>& action) {
  try {
    action();
  } catch (const error& failure) {
    const std::string_view message = failure.what();
    if (failure.code() == code && message.find(words) != message.npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << static_cast<int>(failure.code()) << ": " << message;
  }
  return testing::AssertionFailure() << "no error";
}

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

#define EXPECT_FAILS(code, words, expression) \
  EXPECT_TRUE(entz::test::fails(entz::errc::code, words, [&] { static_cast<void>(expression); }))
