#include "methods/order0/plane_choice.hpp"

#include <algorithm>
#include <array>

#include "base/cpu.hpp"
#include "entropy/histogram.hpp"

namespace entz {
namespace {

using sample_counts = std::array<std::uint16_t, 256>;

// The margins keep sampling noise from choosing planes, which are slower to decode. Lower them only
// while text still gets none: retune with `./dev bench` at level 1.

/// Below this, a table for each plane costs more than planes save.
constexpr std::size_t least_planes_size = 512;
/// A lag must repeat more often than its rival by one part in this.
constexpr unsigned lag_margin = 4;
/// Differences must save one part in this of their plane, and planes of their piece.
constexpr unsigned differences_margin = 32;
constexpr unsigned planes_margin = 64;
/// What a typical table of 40 bytes costs.
constexpr std::size_t table_cost = 40 * 8 * cost_scale;
/// No number is this wide, so it shows how often bytes repeat by chance.
constexpr unsigned control_lag = 7;

/// Evenly spread strips that start at multiples of max_stride, with that many bytes before each.
struct sample {
  static constexpr unsigned strip = 32;

  explicit sample(byte_view bytes)
      : first(bytes.data() + max_stride),
        strips(static_cast<unsigned>(
            std::min<std::size_t>((bytes.size() - max_stride) / strip, max_sample_size / strip))),
        pitch((((bytes.size() - max_stride) / strips / max_stride - 1) | 1) * max_stride) {
    pitch = std::max<std::size_t>(pitch, strip);
  }

  [[nodiscard]] const std::uint8_t* operator[](unsigned index) const {
    return first + index * pitch;
  }
  [[nodiscard]] unsigned size() const { return strips * strip; }

  const std::uint8_t* first;
  unsigned strips;
  std::size_t pitch;
};

/// How many bytes equal the one `lag` before.
unsigned count_repeats(const sample& taken, unsigned lag) {
  static_assert(max_sample_size / sample::strip < 256);
  using lanes [[gnu::vector_size(16)]] = std::int8_t;
  std::array<lanes, sample::strip / sizeof(lanes)> sums{};
  for (unsigned index = 0; index < taken.strips; ++index) {
    const std::uint8_t* bytes = taken[index];
    for (lanes& sum : sums) {
      sum -= load<lanes>(bytes) == load<lanes>(bytes - lag);
      bytes += sizeof(lanes);
    }
  }
  unsigned total = 0;
  for (const unsigned sum : std::bit_cast<std::array<std::uint8_t, sample::strip>>(sums))
    total += sum;
  return total;
}

/// The high bytes of numbers repeat at their width, and bytes of text at no distance in particular.
/// Returns 0 for the latter, so that text costs no more than this test.
unsigned likely_stride(const sample& taken, bool eager) {
  // About one standard deviation of a count on text.
  const unsigned noise = 4 + taken.size() / 256;
  const auto beats = [&](unsigned repeats, unsigned other) {
    return repeats > other + std::min(other, taken.size() - other) / lag_margin + noise;
  };
  const unsigned adjacent = count_repeats(taken, 1);
  unsigned best = count_repeats(taken, control_lag);
  unsigned stride = 0;
  for (unsigned lag = 2; lag <= max_stride; lag *= 2) {
    const unsigned repeats = count_repeats(taken, lag);
    if (beats(repeats, best)) {
      best = repeats;
      stride = lag;
    }
  }
  const bool smooth = (stride == 2 || dominant(adjacent, taken.size())) && adjacent > best;
  return smooth || (eager && stride == 0 && beats(adjacent, best)) ? 1 : stride;
}

}  // namespace

plane_choice choose_planes(byte_view bytes, bool eager) {
  if (bytes.size() < least_planes_size) return {};
  const sample taken(bytes);
  const unsigned stride = likely_stride(taken, eager);
  if (stride == 0) return {};

  std::array<sample_counts, max_stride> values{};
  std::array<sample_counts, max_stride> differences{};
  for (unsigned index = 0; index < taken.strips; ++index) {
    for (const std::uint8_t* group = taken[index]; group != taken[index] + sample::strip;
         group += max_stride) {
      const std::uint8_t* const before = group - stride;
      for (unsigned i = 0; i < max_stride; ++i) {
        ++values[i][group[i]];
        ++differences[i][static_cast<std::uint8_t>(group[i] - before[i])];
      }
    }
  }
  const auto cost_of = [](const auto& tables, unsigned plane, unsigned step) {
    sample_counts sum = tables[plane];
    for (plane += step; plane < max_stride; plane += step) {
      for (unsigned value = 0; value < 256; ++value) sum[value] += tables[plane][value];
    }
    return sample_cost(sum);
  };

  plane_choice choice{stride};
  auto cost = static_cast<unsigned>((stride - 1) * table_cost * taken.size() / bytes.size());
  for (unsigned plane = 0; plane < stride; ++plane) {
    const unsigned as_is = cost_of(values, plane, stride);
    const unsigned changed = cost_of(differences, plane, stride);
    const bool helps = changed < as_is - as_is / differences_margin;
    choice.differences |= helps ? 1U << plane : 0;
    cost += helps ? changed : as_is;
  }
  const unsigned plain = cost_of(values, 0, 1);
  if (cost >= plain - plain / planes_margin) return {.byte_cost = plain / taken.size()};
  choice.byte_cost = cost / taken.size();
  return choice;
}

unsigned plain_byte_cost(byte_view bytes) {
  constexpr std::size_t samples = 1024;
  const std::size_t pitch = bytes.size() / samples | 1;
  sample_counts counts{};
  unsigned taken = 0;
  for (std::size_t i = 0; i < bytes.size(); i += pitch, ++taken) ++counts[bytes[i]];
  return sample_cost(counts) / taken;
}

}  // namespace entz
