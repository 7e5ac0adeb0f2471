// Each threshold here decides only which model codes the data. To retune one, compare the sizes
// that `./dev bench` gives at level 7 for each kind.
#include "transforms/detection/window.hpp"

#include "entropy/noise.hpp"
#include "transforms/detection/cost.hpp"
#include "transforms/detection/number_type.hpp"
#include "transforms/detection/period.hpp"

namespace entz::detection {
namespace {

/// Less is taken for text: no model would learn enough from it for the choice to matter.
constexpr std::size_t least_window = 512;
/// The search takes time in proportion to this.
constexpr std::size_t longest_record = 512;

// Each of these is a share of the window, as 1 in so many bytes.

/// Text has fewer control characters than this, and binary data ten times as many.
constexpr std::size_t controls_in_text = 256;
/// Prose and tables have more separators than this, which spares them the search for numbers.
constexpr std::size_t separators_in_text = 32;
/// In FASTQ nearly half the bytes are bases, so even a rare one passes this.
constexpr std::size_t each_base_in_reads = 24;
/// Code that no branch filter claimed, as in an object file, still suits the model of code. The
/// five bytes counted make up 2% of noise.
constexpr std::size_t opcodes_in_code = 16;

/// Numbers win if they cost less than this many 16ths of the LZ estimate, which flatters the models
/// of bytes less. The second holds right after other numbers, since a change of model costs too.
constexpr std::size_t numbers_leeway = 17;
constexpr std::size_t more_numbers_leeway = 20;

/// What a byte would cost under greedy LZ77, with order-0 literals and 16 bits for a match.
std::size_t lz_cost(byte_view window, arena scratch) {
  static_assert(window_size <= last_seen::size);
  last_seen positions(scratch);
  histogram literals{1};
  std::size_t count = 1;
  std::size_t matches = 0;
  // The bytes before `at` are counted, as literals or in matches.
  for (std::size_t at = 1; at + 4 <= window.size();) {
    const auto key = load<std::uint32_t>(&window[at]);
    std::size_t from = positions.exchange(key, at);
    if (load<std::uint32_t>(&window[from]) == key) {
      for (++matches; at < window.size() && window[at] == window[from]; ++from) ++at;
    } else {
      ++literals[window[at++]];
      ++count;
    }
  }
  return (entropy_cost(literals, count) + matches * 16 * bit) / window.size();
}

}  // namespace

std::size_t window_memory(std::size_t size) {
  return size < least_window ? 0 : std::max(noise_memory(size), last_seen::memory);
}

finding classify_window(byte_view window, const finding& before, arena scratch) {
  const std::size_t size = window.size();
  if (size < least_window) return {};
  if (looks_like_noise(window, scratch)) return {content::noise};
  histogram counts{};
  for (const std::uint8_t byte : window) ++counts[byte];
  if (counts[window[0]] == size) return {};  // A run, which becomes a copy whatever its kind.
  const auto count_of = [&](std::initializer_list<std::uint8_t> values) {
    std::size_t sum = 0;
    for (const std::uint8_t value : values) sum += counts[value];
    return sum;
  };
  // Zero is no control character here, since tar pads text with it.
  const std::size_t controls = count_of({1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 0xFE, 0xFF});
  const bool printable = controls <= size / controls_in_text;
  const std::size_t rarest_base = std::min({counts['A'], counts['C'], counts['G'], counts['T']});
  if (printable && rarest_base > size / each_base_in_reads) return {content::reads};
  if (printable && count_of({' ', '\n', ','}) > size / separators_in_text) return {};

  const std::size_t most = std::min(size / 4, longest_record);
  const std::uint32_t stride = best_lag(window, most, most, 16, any_lag);
  const priced_finding numbers = best_number_type(window, stride, before);
  const std::size_t leeway = before.kind == content::numbers ? more_numbers_leeway : numbers_leeway;
  if (numbers.cost * 16 < lz_cost(window, scratch) * leeway) return numbers.found;
  if (printable) return {};
  if (count_of({0x0F, 0x48, 0x89, 0x8B, 0xE8}) > size / opcodes_in_code) return {content::x86_code};
  return {content::records, {.row = fundamental_period(window, stride)}};
}

}  // namespace entz::detection
