#include "transforms/columns/numbers.hpp"

namespace entz::columns {
namespace {

/// How to get the number out of any cell of one pattern.
struct reading {
  /// Shuffles of each half of the cell, which together put its digits in their lanes.
  window order;
  /// 1, or -1 for a negative number, or 0 for an absent one.
  std::uint64_t sign;
};

/// An exponent stays in the pattern, since it has few values, and so do the first digits of a
/// number that is too long.
std::uint32_t places_among(window cell, std::uint32_t digits) {
  const std::uint32_t exponents =
      bits_where(cell, [](byte_vector lanes) { return (lanes | 0x20) == 'e'; }) & digits << 1;
  std::uint32_t places = digits & (exponents - 1) & ~exponents;
  while (std::popcount(places) > int{max_digits}) places &= places - 1;
  return places;
}

reading reading_of(const pattern& form) {
  std::array<std::uint8_t, window_size> order{};
  order.fill(no_lane);
  unsigned lane = max_digits - form.hidden - static_cast<unsigned>(std::popcount(form.places));
  for (std::uint32_t rest = form.places; rest != 0; rest &= rest - 1) {
    const auto place = static_cast<unsigned>(std::countr_zero(rest));
    order[place / 16 * 16 + lane++] = place % 16;
  }
  return {load<window>(order.data()), form.places == 0 ? 0 : form.negative ? ~0ULL : 1};
}

/// The cell with a '0' in each of its places.
window blank_places(window cell) {
  const auto blank = [](byte_vector lanes) {
    return lanes & ~(std::bit_cast<byte_vector>(lanes - '0' < 10) & 0x0F);
  };
  const window blanked = {blank(cell.low), blank(cell.high)};
  const std::uint32_t digits = digit_bits(cell);
  std::uint32_t kept = digits & ~places_among(cell, digits);
  if (kept == 0) return blanked;
  const auto from = std::bit_cast<std::array<std::uint8_t, window_size>>(cell);
  auto to = std::bit_cast<std::array<std::uint8_t, window_size>>(blanked);
  for (; kept != 0; kept &= kept - 1) {
    const auto place = static_cast<unsigned>(std::countr_zero(kept));
    to[place] = from[place];
  }
  return std::bit_cast<window>(to);
}

}  // namespace

pattern pattern_of(byte_view cell, unsigned field_decimals) {
  if (cell.empty() || cell.size() > window_size) return {};
  const window bytes = load_window(cell, 0);
  const std::uint32_t places = places_among(bytes, digit_bits(bytes));
  if (places == 0) return {};
  const auto before = [](std::uint32_t bits, unsigned place) {
    return static_cast<std::uint32_t>(bits & low_bits(place));
  };
  const std::uint32_t points =
      before(bits_where(bytes, [](byte_vector lanes) { return (lanes == '.') | (lanes == ','); }),
             floor_log2(places));
  const std::uint32_t minuses = bits_where(bytes, [](byte_vector lanes) { return lanes == '-'; });
  const auto decimals =
      points == 0 ? 0 : static_cast<unsigned>(std::popcount(places >> floor_log2(points)));
  const unsigned spare = max_digits - static_cast<unsigned>(std::popcount(places));
  return {places, decimals, std::min(field_decimals - std::min(field_decimals, decimals), spare),
          before(minuses, static_cast<unsigned>(std::countr_zero(places))) != 0};
}

std::size_t read_numbers_memory() {
  return dictionary::memory(most_patterns) + arena::footprint<reading>(most_patterns);
}

number_column read_numbers(const column& cells, unsigned decimals, std::size_t capacity,
                           number_arrays out, arena scratch) {
  auto* const readings = scratch.take<reading>(capacity);
  return with_shuffle([=, &scratch](auto shuffle) {
    dictionary known(cells.text, capacity, scratch);
    entry_id top = 0;
    // Cells with one key have one pattern, so each id's reading is worked out when it is new.
    for (std::size_t row = 0; row < cells.rows; ++row) {
      const std::uint32_t start = cells.start(row);
      const std::uint32_t size = cells.size(row);
      const window cell = keep_first(load_window(cells.text, start), size);
      const std::size_t kept = known.kept();
      const entry_id id = known.find(size <= window_size ? blank_places(cell) : cell, start, size);
      if (id >= kept) [[unlikely]] {
        readings[id] = reading_of(pattern_of(cells.cell(row), decimals));
        top = id;
      }
      const reading& how = readings[id];
      const auto digits = std::bit_cast<std::array<std::uint64_t, 2>>(
          (shuffle(cell.low, how.order.low) | shuffle(cell.high, how.order.high)) & 0x0F);
      const std::uint64_t value =
          (group_value(digits[0]) * group_limit + group_value(digits[1])) * how.sign;
      out.ids[row] = id;
      out.shapes[row] =
          static_cast<entry_id>(how.sign != 0 ? shape_of(digits[0], digits[1], value) : shapes);
      out.values[row] = how.sign != 0 ? value : absent;
    }
    return number_column{
        {out.ids, top + std::size_t{1}, known.kept()}, {out.shapes, shapes}, out.values};
  });
}

}  // namespace entz::columns
