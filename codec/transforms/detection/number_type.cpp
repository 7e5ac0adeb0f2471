#include "transforms/detection/number_type.hpp"

#include <cstdlib>

#include "transforms/detection/cost.hpp"

namespace entz::detection {
namespace {

using mixing::read_number;

/// Real floats nearly all lie within 2^this of 1, and under a third of random bits do.
constexpr int ordinary_exponents = 40;
/// So floats are taken to be those where ordinary values outnumber the others by more than this.
constexpr int ordinary_majority = 3;

// Each of these is 1/this of a cost.

/// Wide integers can mimic narrower ones at the same cost, so they pay this and an eighth of a bit.
constexpr std::size_t wide_penalty = 16;
/// The type of the window before is let off this much, or sampling noise would split arrays.
constexpr std::size_t same_type_bonus = 24;

bool holds_floats(byte_view numbers, const data_layout& layout) {
  if (layout.width == 1) return false;
  const int bias = layout.width == 8 ? 1023 : 127;
  // An odd count of numbers, so as not to keep meeting one column.
  const std::size_t gap = (numbers.size() / 512 | 1) * layout.width;
  int vote = 0;
  for (std::size_t at = 0; at + layout.width <= numbers.size(); at += gap) {
    const std::uint64_t bits = read_number(&numbers[at], layout.width, layout.little_endian);
    const int exponent = mixing::number_format(layout).exponent_of(bits) - bias;
    if (bits != 0) vote += std::abs(exponent) < ordinary_exponents ? 1 : -ordinary_majority;
  }
  return vote > 0;
}

// What a byte would cost if each number were sent as its difference from the one `lag` bytes back:
// the difference's length and a float's change of sign by their entropy, and then its plain bits.
std::size_t difference_cost(byte_view numbers, const data_layout& layout, std::size_t lag) {
  const unsigned unused = 64 - 8U * layout.width;
  const auto left_aligned = [&](std::size_t at) {
    return read_number(&numbers[at], layout.width, layout.little_endian) << unused;
  };
  const std::uint64_t sign = layout.top_exponent != 0 ? std::uint64_t{1} << 63 : 0;
  const std::size_t gap = (numbers.size() / layout.width / 256 | 1) * layout.width;
  histogram lengths{};
  std::size_t count = 0;
  std::size_t plain_bits = 0;
  for (std::size_t at = lag; at + layout.width <= numbers.size(); at += gap, ++count) {
    const std::uint64_t now = left_aligned(at);
    const std::uint64_t then = left_aligned(at - lag);
    const auto change = static_cast<std::int64_t>((now & ~sign) - (then & ~sign)) >> unused;
    const auto length = static_cast<std::size_t>(mixing::bit_length(mixing::magnitude(change)));
    ++lengths[length + (((now ^ then) & sign) >> 56)];  // 128 more if the sign changed
    plain_bits += length;
  }
  return (entropy_cost(lengths, count) + plain_bits * bit) / (count * layout.width);
}

}  // namespace

priced_finding best_number_type(byte_view window, std::size_t stride, const finding& before) {
  priced_finding best;
  for (std::uint8_t width = 1; width <= 8; width *= 2) {
    // Each phase big-endian, and then each little-endian.
    for (std::size_t choice = 0; choice < (width == 1 ? 1 : 2U * width); ++choice) {
      finding next{
          content::numbers, {.width = width, .little_endian = choice >= width}, choice % width};
      const byte_view numbers = window.subspan(next.phase);
      next.layout.top_exponent = holds_floats(numbers, next.layout) ? 1 : 0;
      std::size_t cost = difference_cost(numbers, next.layout, width);
      if (stride % width == 0) cost = std::min(cost, difference_cost(numbers, next.layout, stride));
      if (width > 1 && next.layout.top_exponent == 0) cost += cost / wide_penalty + bit / 8;
      if (next == before) cost -= cost / same_type_bonus;
      if (cost < best.cost) best = {next, cost};
    }
  }
  return best;
}

}  // namespace entz::detection
