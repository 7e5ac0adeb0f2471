#include "entropy/histogram.hpp"

#include "base/bits.hpp"

namespace entz {
namespace {

constexpr std::size_t strip = 8;

/// Counts one strip in every `scale`. Its place wanders, so that it does not keep to one column of
/// a table. Four sets of counts keep a run of one value from making each increment wait.
byte_counts count_strips(byte_view bytes, std::size_t scale) {
  constexpr std::uint32_t golden_ratio = 0x9E3779B9;
  std::array<byte_counts, 4> tables{};
  std::uint32_t wander = 0;
  for (std::size_t start = 0; start + scale <= bytes.size() / strip; start += scale) {
    wander += golden_ratio;
    const std::uint8_t* const from = &bytes[(start + (wander * scale >> 32)) * strip];
    for (unsigned i = 0; i < strip; ++i) ++tables[i % 4][from[i]];
  }
  for (unsigned value = 0; value < 256; ++value) {
    tables[0][value] += tables[1][value] + tables[2][value] + tables[3][value];
  }
  return tables[0];
}

/// count * log2(count) in cost units. The logarithm comes from repeated squaring, in integers.
constexpr auto weighted_logs = [] {
  std::array<std::uint32_t, max_sample_size + 1> table{};
  for (std::uint64_t count = 1; count < table.size(); ++count) {
    std::uint64_t log = floor_log2(count);
    std::uint64_t rest = count << (30 - log);
    for (int bit = 0; bit < 16; ++bit) {
      rest = rest * rest >> 30;
      log = 2 * log + (rest >> 31);
      rest >>= rest >> 31;
    }
    table[count] = static_cast<std::uint32_t>(count * log * cost_scale >> 16);
  }
  return table;
}();

}  // namespace

byte_counts count_bytes(byte_view bytes, const huffman_kernels& kernels) {
  constexpr std::size_t least_sample = 8 << 10;
  const std::size_t scale = bytes.size() / least_sample;
  byte_counts counts{};
  std::size_t done = 0;
  if (scale > 1) {
    counts = count_strips(bytes, scale);
    byte_map unseen;
    for (unsigned value = 0; value < 256; ++value) {
      unseen[value] = counts[value] == 0 ? 1 : 0;
      counts[value] *= static_cast<std::uint32_t>(scale);
    }
    done = bytes.size() - bytes.size() % kernel_step;
    if (std::memchr(unseen.data(), 1, 256) != nullptr)
      kernels.count_rare(bytes.data(), done, unseen, counts);
  } else if (bytes.size() >= 1024) {
    counts = count_strips(bytes, 1);
    done = bytes.size() - bytes.size() % strip;
  }
  for (const std::uint8_t value : bytes.subspan(done)) ++counts[value];
  return counts;
}

unsigned log2_cost(std::uint32_t count) {
  // The count's top bits are scaled to the table's last octave, whose entries are most precise.
  constexpr unsigned octave = floor_log2(max_sample_size) - 1;
  const unsigned whole = floor_log2(count);
  const auto scaled = static_cast<unsigned>(std::uint64_t{count} << octave >> whole);
  return whole * cost_scale + (weighted_logs[scaled] / scaled - octave * cost_scale);
}

unsigned sample_cost(std::span<const std::uint16_t, 256> counts) {
  unsigned total = 0;
  unsigned seen = 0;
  unsigned top = 0;
  unsigned logs = 0;
  for (const unsigned count : counts) {
    total += count;
    seen += count != 0 ? 1 : 0;
    top = std::max(top, count);
    logs += weighted_logs[count];
  }
  if (seen < 2) return 0;
  // A sample understates entropy by about 0.8 bits for each value in it (Miller and Madow), and a
  // prefix code spends at least a bit on each byte.
  const unsigned entropy = weighted_logs[total] - logs + seen * cost_scale * 4 / 5;
  return std::clamp(entropy, dominant(top, total) ? 0 : total * cost_scale, total * cost_scale * 8);
}

}  // namespace entz
