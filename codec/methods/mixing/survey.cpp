#include "methods/mixing/survey.hpp"

#include <array>
#include <cstdlib>
#include <utility>

#include "entropy/noise.hpp"
#include "methods/mixing/number_format.hpp"

namespace entz::mixing {
namespace {

constexpr std::size_t min_surveyed = 512;
constexpr std::size_t max_signal = 384 << 10;
constexpr unsigned hash_bits = 14;

// Costs are in 256ths of a bit.
constexpr std::size_t bit = 256;

std::size_t log_cost(std::size_t count) {
  const int whole = bit_length(count) - 1;
  const std::size_t part = scaled(count, 8 - whole) - bit;
  return static_cast<std::size_t>(whole) * bit + part + part * (bit - part) * 89 / (bit * bit);
}

using histogram = std::array<std::uint32_t, 256>;

std::size_t entropy_cost(const histogram& counts, std::size_t total) {
  std::size_t cost = total * log_cost(total);
  for (const std::size_t count : counts) cost -= count != 0 ? count * log_cost(count) : 0;
  return cost;
}

std::size_t hash_of(std::uint64_t key) { return hash(key) >> (64 - hash_bits); }

// What a byte would cost a simple coder of repeats and literals.
std::size_t string_cost(byte_view piece, arena scratch) {
  auto* const last = take_zeroed<std::uint16_t>(scratch, 1 << hash_bits);
  histogram literals{1};
  std::size_t count = 1;
  std::size_t repeats = 0;
  for (std::size_t at = 1; at + 4 <= piece.size();) {
    const auto key = load<std::uint32_t>(&piece[at]);
    std::size_t from = std::exchange(last[hash_of(key)], static_cast<std::uint16_t>(at));
    if (load<std::uint32_t>(&piece[from]) == key) {
      for (++repeats; at < piece.size() && piece[at] == piece[from]; ++from) ++at;
    } else {
      ++literals[piece[at++]];
      ++count;
    }
  }
  return (entropy_cost(literals, count) + repeats * 16 * bit) / piece.size();
}

// How unlike the signal is to itself `lag` earlier, on `windows` stretches from `first` on.
unsigned mismatch(byte_view signal, std::size_t first, std::size_t lag, std::size_t windows) {
  constexpr std::size_t window = 64;
  const std::size_t gap = (signal.size() - first - window) / windows;
  int sum = 0;
  for (const std::uint8_t* here = &signal[first]; windows-- > 0; here += gap) {
    const std::uint8_t* const earlier = here - lag;
#pragma GCC unroll 1  // Unrolled, it is not recognised as a vector sum of differences.
    for (std::size_t at = 0; at < window; ++at) sum += std::abs(here[at] - earlier[at]);
  }
  return static_cast<unsigned>(sum);
}

// The lag from `least` to `most` at which the signal is most like itself, among those allowed.
// A longer lag must be clearly better, as every multiple of a period fits as well as the period.
template <class Allowed>
std::uint32_t best_lag(byte_view signal, std::size_t first, std::size_t most, std::size_t windows,
                       Allowed allowed) {
  std::uint32_t best = 1;
  unsigned rough_bar = ~0U;
  unsigned bar = ~0U;
  for (std::uint32_t lag = 2; lag <= most; ++lag) {
    if (!allowed(lag) || mismatch(signal, first, lag, windows / 8) > rough_bar) continue;
    const unsigned sum = mismatch(signal, first, lag, windows);
    if (sum >= bar) continue;
    best = lag;
    bar = sum - sum / 64;
    const unsigned rough = mismatch(signal, first, lag, windows / 8);
    rough_bar = rough + rough / 16;
  }
  return best;
}

// On a small sample, a multiple of the records' length may fit best by chance.
std::uint32_t record_length(byte_view piece, std::uint32_t lag) {
  const unsigned best = mismatch(piece, lag, lag, 64);
  for (std::uint32_t part = 2; part < lag; ++part) {
    if (lag % part == 0 && mismatch(piece, lag, part, 64) <= best + best / 16) return part;
  }
  return lag;
}

bool holds_floats(byte_view numbers, const layout& form) {
  if (form.width == 1) return false;
  const int bias = form.width == 8 ? 1023 : 127;
  const std::size_t gap = (numbers.size() / 512 | 1) * form.width;
  int vote = 0;
  for (std::size_t at = 0; at + form.width <= numbers.size(); at += gap) {
    const std::uint64_t bits = read_number(&numbers[at], form.width, form.little_endian);
    if (bits != 0) vote += std::abs(number_format(form).exponent_of(bits) - bias) < 40 ? 1 : -3;
  }
  return vote > 0;
}

// What a byte would cost if each number were sent as its difference from the one `lag` bytes back.
std::size_t difference_cost(byte_view numbers, const layout& form, std::size_t lag) {
  const unsigned unused = 64 - 8U * form.width;
  const std::uint64_t sign = form.exponent != 0 ? std::uint64_t{1} << 63 : 0;
  const std::size_t gap = (numbers.size() / form.width / 256 | 1) * form.width;
  histogram lengths{};
  std::size_t count = 0;
  std::size_t plain_bits = 0;
  for (std::size_t at = lag; at + form.width <= numbers.size(); at += gap, ++count) {
    const std::uint64_t now = read_number(&numbers[at], form.width, form.little_endian) << unused;
    const std::uint64_t then = read_number(&numbers[at - lag], form.width, form.little_endian)
                               << unused;
    const auto change = static_cast<std::int64_t>((now & ~sign) - (then & ~sign)) >> unused;
    const auto length = static_cast<std::size_t>(bit_length(magnitude(change)));
    ++lengths[length + (((now ^ then) & sign) >> 56)];
    plain_bits += length;
  }
  return (entropy_cost(lengths, count) + plain_bits * bit) / (count * form.width);
}

struct priced {
  finding found;
  std::size_t cost = ~std::size_t{0};
};

priced best_numbers(byte_view piece, std::size_t stride, const finding& before) {
  priced best;
  for (std::uint8_t width = 1; width <= 8; width *= 2) {
    for (std::size_t choice = 0; choice < (width == 1 ? 1 : 2U * width); ++choice) {
      finding next{{.kind = kind::numbers, .width = width, .little_endian = choice >= width},
                   choice % width};
      const byte_view numbers = piece.subspan(next.phase);
      next.form.exponent = holds_floats(numbers, next.form) ? 1 : 0;
      std::size_t cost = difference_cost(numbers, next.form, width);
      if (stride % width == 0) cost = std::min(cost, difference_cost(numbers, next.form, stride));
      if (width > 1 && next.form.exponent == 0) cost += cost / 16 + bit / 8;
      if (next.form == before.form && next.phase == before.phase) cost -= cost / 24;
      if (cost < best.cost) best = {next, cost};
    }
  }
  return best;
}

// The low nibbles of each number that are evenly spread, unless whole values recur or neighbours
// come close enough to predict them.
std::uint8_t count_noise(byte_view numbers, const layout& form, arena scratch) {
  const std::size_t width = form.width;
  const std::size_t count = std::min<std::size_t>(numbers.size() / width, 1 << hash_bits);
  if (width == 1) return 0;
  const auto number = [&](std::size_t index) {
    return read_number(&numbers[index * width], form.width, form.little_endian);
  };
  // Fewer than four bytes would recur by chance.
  const auto key = [&](std::size_t index) {
    return width < 4 ? load<std::uint64_t>(&numbers[index * width]) : number(index);
  };
  auto* const last = take_zeroed<std::uint16_t>(scratch, 1 << hash_bits);
  std::size_t recurring = 0;
  for (std::size_t index = 1; index + 4 < count; ++index) {
    const std::uint64_t bits = key(index);
    if (key(std::exchange(last[hash_of(bits)], static_cast<std::uint16_t>(index))) == bits)
      ++recurring;
  }
  if (recurring > count / 128) return 0;
  std::uint8_t noisy = 0;
  for (; noisy + 3U < 2 * width; ++noisy) {
    histogram with_next{};
    histogram next_alone{};
    std::size_t smooth = 0;
    for (std::size_t index = 2; index < count; ++index) {
      const auto bend =
          static_cast<std::int64_t>(number(index) - 2 * number(index - 1) + number(index - 2));
      ++with_next[number(index) >> 4 * noisy & 0xFF];
      ++next_alone[number(index) >> 4 * noisy & 0xF0];
      smooth += magnitude(bend) >> 4 * noisy < 32 ? 1U : 0U;
    }
    const std::size_t even = entropy_cost(next_alone, count - 2) + count * bit * 79 / 20;
    if (smooth > count / 8 || entropy_cost(with_next, count - 2) < even) break;
  }
  return noisy;
}

// Leaves out the largest few, which may be markers for missing values.
std::uint16_t top_exponent(byte_view numbers, const layout& form) {
  std::array<int, 64> sample{};
  for (std::size_t index = 0; index < sample.size(); ++index) {
    const std::size_t at = numbers.size() / form.width * index / sample.size() * form.width;
    const int exponent =
        number_format(form).exponent_of(read_number(&numbers[at], form.width, form.little_endian));
    sample[index] = exponent < (form.width == 8 ? 1023 : 127) + 60 ? exponent : 0;
  }
  std::ranges::sort(sample);
  return static_cast<std::uint16_t>(std::max(1, sample[sample.size() - 2]));
}

// Each number's change from the one before, on a logarithmic scale that fits a byte.
void trace_changes(const std::uint8_t* numbers, const layout& form, byte_span signal) {
  const number_format format(form);
  std::uint64_t before = 0;
  std::uint64_t total = 0;
  const auto next_change = [&](std::size_t index) {
    const std::uint64_t value =
        format.value_of(read_number(numbers + index * form.width, form.width, form.little_endian));
    return format.difference(value, std::exchange(before, value));
  };
  constexpr std::size_t samples = 64;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::size_t index = signal.size() - 2 - sample * (signal.size() / 2 / samples);
    next_change(index);
    total += static_cast<std::uint64_t>(bit_length(magnitude(next_change(index + 1))));
  }
  const int shift = 4 - static_cast<int>(total / samples);
  for (std::size_t index = 0; index < signal.size(); ++index) {
    const std::int64_t change = next_change(index);
    const std::size_t size = std::min<std::uint64_t>(scaled(magnitude(change), shift), 2000);
    const std::size_t level = (log_cost(size + 16) - 4 * bit) / 16;
    signal[index] = static_cast<std::uint8_t>(change < 0 ? 128 - level : 128 + level);
  }
}

}  // namespace

std::size_t survey_memory(std::size_t size) {
  if (size < min_surveyed) return 0;
  return noise_memory(size) + arena::footprint<std::uint16_t>(1 << hash_bits) +
         arena::footprint(std::min(size, max_signal));
}

finding classify(byte_view piece, const finding& before, arena scratch) {
  const std::size_t size = piece.size();
  if (size < min_surveyed) return {};
  if (looks_like_noise(piece, scratch)) return {{.kind = kind::stored}};
  histogram counts{};
  for (const std::uint8_t byte : piece) ++counts[byte];
  const auto count_of = [&](std::initializer_list<std::uint8_t> values) {
    std::size_t sum = 0;
    for (const std::uint8_t value : values) sum += counts[value];
    return sum;
  };
  const std::size_t controls = count_of({1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 0xFE, 0xFF});
  const bool printable = controls <= size / 256;
  if (printable && std::min({counts['A'], counts['C'], counts['G'], counts['T']}) > size / 24) {
    return {{.kind = kind::reads}};
  }
  const std::size_t as_strings = string_cost(piece, scratch);
  if (printable && count_of({' ', '\n', ','}) > size / 32) return {};

  const std::size_t most = std::min<std::size_t>(size / 4, 512);
  const std::uint32_t stride = best_lag(piece, most, most, 16, [](std::size_t) { return true; });
  const priced numbers = best_numbers(piece, stride, before);
  const std::size_t leeway = before.form.kind == kind::numbers ? 20 : 17;
  if (numbers.cost * 16 < as_strings * leeway) return numbers.found;
  if (printable) return {};
  if (count_of({0x0F, 0x48, 0x89, 0x8B, 0xE8}) > size / 16) return {{.kind = kind::x86}};
  return {{.kind = kind::records, .row = record_length(piece, stride)}};
}

void measure_numbers(byte_view block, std::size_t start, std::size_t reach, layout& form,
                     arena scratch) {
  const byte_view numbers = block.subspan(start);
  const std::size_t count = numbers.size() / form.width;
  if (form.exponent != 0) form.exponent = top_exponent(numbers, form);
  if (count < 256) return;
  form.noise = count_noise(numbers, form, scratch);

  // The search takes time in proportion to its reach, so a short stretch gets a short one.
  reach = std::min({reach, count, max_signal / 2});
  const std::size_t earlier = std::min(start / form.width, reach);
  const std::size_t length = std::min(earlier + count, max_signal);
  const byte_span signal(scratch.take(length), length);
  trace_changes(&block[start - earlier * form.width], form, signal);
  reach = std::min(reach, length / 2);
  const std::size_t first = std::max(earlier, reach);
  const std::uint32_t one = best_lag(signal, first, reach, 64, [](std::size_t) { return true; });
  const std::uint32_t other = best_lag(signal, first, reach, 64, [one](std::size_t lag) {
    return lag + 2 < one || (lag > one + 2 && (lag + 2 < 2 * one || lag > 2 * one + 2));
  });
  form.row = one;
  form.plane = other;
}

}  // namespace entz::mixing
