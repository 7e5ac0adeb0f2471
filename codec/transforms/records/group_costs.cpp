// Prices groups by a greedy LZ77 parse of some whole rows, charging each literal and each match to
// the column where it starts. Cutting a group costs again the matches that cross the cut.
#include "entropy/histogram.hpp"
#include "methods/common_bytes.hpp"
#include "transforms/records/costs.hpp"

namespace entz::records {
namespace {

constexpr std::size_t strips = 4;
/// A sixteenth of the table is parsed: repeats show only in many rows.
constexpr std::size_t sampled_share = 16;
constexpr std::size_t min_strip_rows = 31;
constexpr std::size_t max_strip_size = 32 << 10;
constexpr unsigned hash_bits = 14;
constexpr std::size_t least_match = 4;

// In bits, as lz spends them. A match with the row above, where that row had one too, joins it once
// the group stands alone.
constexpr unsigned far_match_bits = 14;
constexpr unsigned above_match_bits = 9;
constexpr unsigned running_match_bits = 1;
constexpr unsigned least_literal_bits = 4;

struct tally {
  std::uint32_t literals = 0, match_bits = 0, crossing_bits = 0;
};

/// The strip starts a row, has two rows before it and a word after it.
void parse(const table& rows, std::size_t start, std::size_t end, std::uint32_t* places,
           tally* tallies) {
  const std::uint8_t* const data = rows.bytes.data();
  const std::size_t stride = rows.stride;
  const auto slot = [&](std::size_t at) -> std::uint32_t& {
    return places[load<std::uint32_t>(data + at) * 0x9E3779B1U >> (32 - hash_bits)];
  };
  for (std::size_t at = start, column = 0; at < end;) {
    const std::size_t most = std::min(end - at, stride);
    const std::size_t above = common_prefix(data + at, data + at - stride, most);
    const std::size_t far = common_prefix(data + at, data + slot(at), most);
    std::size_t length = std::max(above, far);
    unsigned bits = far_match_bits;
    if (length < least_match) {
      length = 1;
      bits = 0;
      ++tallies[column].literals;
    } else if (above + 1 >= far) {
      length = above;
      const bool running = common_prefix(data + at, data + at - 2 * stride, above) == above;
      bits = running ? running_match_bits : above_match_bits;
    }
    tallies[column].match_bits += bits;
    for (const std::size_t last = at + length - 1; at <= last; ++at) {
      slot(at) = static_cast<std::uint32_t>(at);
      column = column + 1 == stride ? 0 : column + 1;
      if (at < last) tallies[column].crossing_bits += bits;
    }
  }
}

}  // namespace

std::size_t price_groups_memory(std::size_t stride) {
  return arena::footprint<std::uint32_t>(1 << hash_bits) + arena::footprint<tally>(stride);
}

void price_groups(const table& rows, std::span<column_costs> columns, arena scratch) {
  auto* const places = scratch.take<std::uint32_t>(1 << hash_bits);
  auto* const tallies = scratch.take<tally>(rows.stride);
  std::fill_n(places, 1 << hash_bits, 0);
  std::fill_n(tallies, rows.stride, tally{});
  constexpr std::size_t margin = 2;
  const std::size_t pitch = (rows.rows() - 2 * margin) / strips;
  const std::size_t strip_rows =
      std::clamp(pitch / sampled_share, min_strip_rows, max_strip_size / rows.stride);
  for (std::size_t strip = 0; strip < strips; ++strip) {
    const std::size_t start = (margin + strip * pitch) * rows.stride;
    parse(rows, start, start + strip_rows * rows.stride, places, tallies);
  }
  const auto sampled = static_cast<unsigned>(strips * strip_rows);
  for (std::size_t column = 0; column < rows.stride; ++column) {
    // The literals of a group share one table, so they cost more than in a plane of their own.
    const unsigned literal =
        std::max(least_literal_bits * cost_scale, columns[column].alone[0].cost + cost_scale / 2);
    const tally& found = tallies[column];
    columns[column].grouped = (found.literals * literal + found.match_bits * cost_scale) / sampled;
    columns[column].group_start = found.crossing_bits * cost_scale / sampled;
  }
}

}  // namespace entz::records
