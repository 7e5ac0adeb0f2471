#include "transforms/columns/entries.hpp"

namespace entz::columns {
namespace {

stencil take_stencil(byte_view& in, std::uint8_t delimiter) {
  const std::uint64_t places = take_varint(in);
  if (places == 0) return {window{}, window{}, take_literal(in, delimiter)};
  const unsigned digits = take_byte(in) + static_cast<unsigned>(std::popcount(places));
  cell whole = take_literal(in, delimiter);
  if (whole.size + whole.delimited > window_size || places >> whole.size != 0 ||
      digits > max_digits)
    throw_corrupt("a column's pattern cannot hold its digits");
  std::array<std::uint8_t, window_size> text{};
  std::array<std::uint8_t, window_size> order{};
  std::copy_n(whole.bytes, whole.size, text.begin());
  order.fill(no_lane);
  unsigned lane = max_digits - digits;
  for (std::uint64_t rest = places; rest != 0; rest &= rest - 1) {
    const auto place = static_cast<unsigned>(std::countr_zero(rest));
    text[place] = '0';
    order[place] = static_cast<std::uint8_t>(lane++);
  }
  whole.bytes = nullptr;
  return {load<window>(text.data()), load<window>(order.data()), whole};
}

}  // namespace

std::size_t take_entry(field& from) {
  from.known = std::min(from.known + 1, from.entries);
  const std::size_t id = from.known - 1;
  if (from.kind == field_kind::symbols) {
    from.symbols[id] = take_literal(from.literals, from.delimiter);
  } else {
    from.stencils[id] = take_stencil(from.literals, from.delimiter);
  }
  return id;
}

}  // namespace entz::columns
