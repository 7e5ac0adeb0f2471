// Logistic mixing of one binary decision at a time. docs/format/parts.md is its specification.
#pragma once

#include <array>

#include "base/bits.hpp"

namespace entz::live {

/// The chance of a 1, less a half, in 8192ths, above 3 bits that count the visits. Zero is a
/// context never seen, so a fresh table is all zeros.
using counter = std::int16_t;

inline constexpr unsigned mixer_inputs = 3;
inline constexpr unsigned count_levels = 8;
using counter_set = std::array<counter*, mixer_inputs>;

/// In 65536ths, less default_weight. Each input has one for each count, which is its confidence.
using weight_set = std::array<std::array<std::int32_t, count_levels>, mixer_inputs>;
inline constexpr std::int32_t default_weight = 28'000;
/// Keeps any sum of products within 32 bits, whatever a hostile stream teaches the weights.
inline constexpr std::int32_t max_weight = 110'000;

/// Log-odds are in 256ths of a bit. The logarithm is exact at powers of two, and linear between.
inline constexpr int max_log_odds = 12 * 256 - 1;
static_assert(std::int64_t{max_log_odds} * (max_weight + default_weight) * mixer_inputs <
              INT32_MAX);

/// By a counter's top 11 bits.
inline constexpr auto stretch = [] {
  const auto log = [](unsigned value) {
    return static_cast<int>(256 * floor_log2(value) + (value << 8 >> floor_log2(value)));
  };
  std::array<std::int16_t, 2048> table{};
  for (unsigned index = 0; index < table.size(); ++index)
    table[index] = static_cast<std::int16_t>(log(2 * index + 1) - log(4095 - 2 * index));
  return table;
}();

/// The chance of a 1 in 65536ths, by log-odds / 4 from the least up.
inline constexpr auto squash = [] {
  std::array<std::uint16_t, (max_log_odds + 1) / 2> table{};
  for (unsigned index = 0; index < table.size(); ++index) {
    const std::uint64_t odds = std::uint64_t{64 + index % 64} << index / 64;
    table[index] = static_cast<std::uint16_t>((odds << 16) / (odds + (64 << 12)));
  }
  return table;
}();

/// A counter's learning rate in 256ths, by its count: about 1 / (count + 1.5) at first, which
/// averages, and then a floor that follows drift.
inline constexpr std::array<int, count_levels> counter_rates = {170, 100, 70, 50, 36, 26, 19, 13};
/// A weight moves by its input times the error, shifted down by this. Less adapts sooner and
/// settles worse.
inline constexpr unsigned weight_shift = 15;

/// Codes `bit`, or decodes one if the coder does, and learns from it. All counters are read before
/// any is written, so two inputs that share a counter move it once.
template <class Coder>
[[gnu::always_inline]] inline unsigned mix_bit(Coder& coder, unsigned bit,
                                               const counter_set& inputs, weight_set& weights) {
  std::array<int, mixer_inputs> seen, odds;
  int sum = 0;
#pragma GCC unroll 3
  for (unsigned i = 0; i < mixer_inputs; ++i) {
    seen[i] = *inputs[i];
    odds[i] = stretch[static_cast<unsigned>((seen[i] >> 5) + 1024)];
    sum += odds[i] * (weights[i][seen[i] & 7] + default_weight);
  }
  const int mixed = std::clamp(sum >> 16, -max_log_odds, max_log_odds);
  const int one = squash[static_cast<unsigned>(mixed + max_log_odds + 1) / 4];
  bit = coder.code(bit, static_cast<unsigned>(one));

  const int error = static_cast<int>(bit << 16) - one;
  const int target = bit != 0 ? 4095 : -4096;
#pragma GCC unroll 3
  for (unsigned i = 0; i < mixer_inputs; ++i) {
    const unsigned count = seen[i] & 7;
    std::int32_t& weight = weights[i][count];
    weight = std::clamp(weight + ((odds[i] * error + (1 << (weight_shift - 1))) >> weight_shift),
                        -max_weight, max_weight);
    const int step = ((target - (seen[i] >> 3)) * counter_rates[count] + 128) >> 8;
    *inputs[i] = static_cast<counter>(seen[i] + 8 * step + (count < 7 ? 1 : 0));
  }
  return bit;
}

}  // namespace entz::live
