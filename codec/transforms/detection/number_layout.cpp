#include "transforms/detection/number_layout.hpp"

#include <utility>

#include "transforms/detection/cost.hpp"
#include "transforms/detection/period.hpp"

namespace entz::detection {
namespace {

using mixing::magnitude;
using mixing::number_format;
using mixing::read_number;

/// Fewer numbers show neither noise nor a period.
constexpr std::size_t least_count = 256;
/// In numbers. Twice the longest lag that can be found.
constexpr std::size_t max_signal = 384 << 10;

// A nibble that bypasses the model takes little time and exactly 4 bits. Loosening any of
// these three makes arrays of floats faster and larger.

/// Nothing bypasses if more than 1 in this many values recur, as the match model would find them.
constexpr std::size_t rare_recurrence = 128;
/// Nor does a nibble that the last two numbers extrapolate to within 32 in more than 1 in this
/// many.
constexpr std::size_t rare_smoothness = 8;
/// Nor one whose entropy, given the nibble above, is under this many hundredths of a bit. A sample
/// of 4096 random numbers measures 3.96.
constexpr std::size_t least_noise_entropy = 395;

bool values_recur(byte_view numbers, const data_layout& layout, std::size_t count, arena scratch) {
  // Fewer than four bytes would recur by chance, so narrow numbers are taken with those after them.
  const auto key = [&](std::size_t index) {
    const std::uint8_t* const number = &numbers[index * layout.width];
    return layout.width < 4 ? load<std::uint64_t>(number)
                            : read_number(number, layout.width, layout.little_endian);
  };
  last_seen positions(scratch);
  std::size_t recurring = 0;
  for (std::size_t index = 1; index + 4 < count; ++index) {
    if (key(positions.exchange(key(index), index)) == key(index)) ++recurring;
  }
  return recurring > count / rare_recurrence;
}

std::uint8_t count_noisy_nibbles(byte_view numbers, const data_layout& layout, arena scratch) {
  const std::size_t width = layout.width;
  const std::size_t count = std::min(numbers.size() / width, last_seen::size);
  if (width == 1 || values_recur(numbers, layout, count, scratch)) return 0;
  const auto number = [&](std::size_t index) {
    return read_number(&numbers[index * width], layout.width, layout.little_endian);
  };
  // The lowest `noisy` nibbles are noise. The top three never are: they hold a float's exponent.
  std::uint8_t noisy = 0;
  for (; noisy + 3U < 2 * width; ++noisy) {
    histogram with_above{};
    histogram above_alone{};
    std::size_t smooth = 0;
    for (std::size_t index = 2; index < count; ++index) {
      const auto second_difference =
          static_cast<std::int64_t>(number(index) - 2 * number(index - 1) + number(index - 2));
      ++with_above[number(index) >> 4 * noisy & 0xFF];
      ++above_alone[number(index) >> 4 * noisy & 0xF0];
      smooth += magnitude(second_difference) >> 4 * noisy < 32 ? 1U : 0U;
    }
    const std::size_t if_noise =
        entropy_cost(above_alone, count - 2) + count * bit * least_noise_entropy / 100;
    if (smooth > count / rare_smoothness || entropy_cost(with_above, count - 2) < if_noise) break;
  }
  return noisy;
}

// Leaves out the largest of a sample, and all above 2^60, which may be markers for missing values.
std::uint16_t top_exponent(byte_view numbers, const data_layout& layout) {
  std::array<int, 64> sample{};
  for (std::size_t index = 0; index < sample.size(); ++index) {
    const std::size_t at = numbers.size() / layout.width * index / sample.size() * layout.width;
    const int exponent = number_format(layout).exponent_of(
        read_number(&numbers[at], layout.width, layout.little_endian));
    sample[index] = exponent < (layout.width == 8 ? 1023 : 127) + 60 ? exponent : 0;
  }
  std::sort(sample.begin(), sample.end());
  return static_cast<std::uint16_t>(std::max(1, sample[sample.size() - 2]));
}

// Each number's change from the one before, companded to a byte as by a mu-law: linear up to about
// the typical change, and logarithmic beyond, so that outliers do not decide the period.
void trace_changes(const std::uint8_t* numbers, const data_layout& layout, byte_span signal) {
  const number_format format(layout);
  std::uint64_t before = 0;
  const auto next_change = [&](std::size_t index) {
    const std::uint64_t value = format.value_of(
        read_number(numbers + index * layout.width, layout.width, layout.little_endian));
    return format.difference(value, std::exchange(before, value));
  };
  constexpr std::size_t samples = 64;
  std::uint64_t total_bits = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::size_t index = signal.size() - 2 - sample * (signal.size() / 2 / samples);
    next_change(index);
    total_bits += static_cast<std::uint64_t>(mixing::bit_length(magnitude(next_change(index + 1))));
  }
  // Scales the typical change to 4 bits. 2000 is the most whose level stays below 128.
  const int shift = 4 - static_cast<int>(total_bits / samples);
  for (std::size_t index = 0; index < signal.size(); ++index) {
    const std::int64_t change = next_change(index);
    const std::size_t size =
        std::min<std::uint64_t>(mixing::scaled(magnitude(change), shift), 2000);
    const std::size_t level = (log2_cost(static_cast<std::uint32_t>(size + 16)) - 4 * bit) / 16;
    signal[index] = static_cast<std::uint8_t>(change < 0 ? 128 - level : 128 + level);
  }
}

}  // namespace

std::size_t numbers_memory(std::size_t size) {
  if (size < least_count) return 0;
  return std::max(last_seen::memory, arena::footprint(std::min(size, max_signal)));
}

void measure_numbers(byte_view in, std::size_t start, std::size_t reach, data_layout& layout,
                     arena scratch) {
  const byte_view numbers = in.subspan(start);
  const std::size_t count = numbers.size() / layout.width;
  if (layout.top_exponent != 0) layout.top_exponent = top_exponent(numbers, layout);
  if (count < least_count) return;
  layout.noisy_nibbles = count_noisy_nibbles(numbers, layout, scratch);

  // The search takes time in proportion to its reach, so a short array gets a short one.
  reach = std::min({reach, count, max_signal / 2});
  const std::size_t earlier = std::min(start / layout.width, reach);
  const std::size_t length = std::min(earlier + count, max_signal);
  const byte_span signal(scratch.take(length), length);
  trace_changes(&in[start - earlier * layout.width], layout, signal);
  reach = std::min(reach, length / 2);
  const std::size_t first = std::max(earlier, reach);
  constexpr std::size_t probes = 64;
  const std::uint32_t row = best_lag(signal, first, reach, probes, any_lag);
  // The lags beside one row and two would fit well, and tell the predictor nothing more.
  layout.plane = best_lag(signal, first, reach, probes, [row](std::size_t lag) {
    return lag + 2 < row || (lag > row + 2 && (lag + 2 < 2 * row || lag > 2 * row + 2));
  });
  layout.row = row;
}

}  // namespace entz::detection
