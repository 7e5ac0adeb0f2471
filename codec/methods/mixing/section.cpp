#include "methods/mixing/section.hpp"

namespace entz::mixing {
namespace {

/// In place of a kind.
constexpr unsigned same_format = 7;

std::uint32_t take_field(byte_view& in, std::size_t least, std::size_t most) {
  const std::uint64_t value = take_varint(in);
  if (value < least || value > most) throw_corrupt("a section's field is out of range");
  return static_cast<std::uint32_t>(value);
}

std::uint8_t* put_number_layout(std::uint8_t* to, const data_layout& layout) {
  *to++ = static_cast<std::uint8_t>(std::countr_zero(layout.width) |
                                    (layout.little_endian ? 4 : 0) | layout.noisy_nibbles << 3);
  return put_varint(put_varint(put_varint(to, layout.top_exponent), layout.row), layout.plane);
}

data_layout take_number_layout(byte_view& in) {
  const std::uint32_t shape = take_field(in, 0, 127);
  data_layout layout;
  layout.width = static_cast<std::uint8_t>(1 << (shape & 3));
  layout.little_endian = (shape & 4) != 0;
  layout.noisy_nibbles = static_cast<std::uint8_t>(shape >> 3);
  if (layout.noisy_nibbles >= 2 * layout.width) throw_corrupt("a section's numbers are all noise");
  const std::size_t most_exponent = layout.width == 1 ? 0 : layout.width == 8 ? 2047 : 255;
  layout.top_exponent = static_cast<std::uint16_t>(take_field(in, 0, most_exponent));
  layout.row = take_field(in, 1, max_lag);
  layout.plane = take_field(in, 1, max_lag);
  return layout;
}

}  // namespace

std::uint8_t* put_header(std::uint8_t* to, const section& next, section_format& last) {
  const section_kind kind = next.format.kind;
  const unsigned tag = next.format == last ? same_format : static_cast<unsigned>(kind);
  to = put_varint(to, std::uint64_t{next.size - 1} << 3 | tag);
  if (tag == same_format) return to;
  if (next.modelled()) last = next.format;
  if (kind == section_kind::copy) return put_varint(to, next.distance);
  if (kind == section_kind::records) return put_varint(to, next.format.layout.row);
  return kind == section_kind::numbers ? put_number_layout(to, next.format.layout) : to;
}

section take_header(byte_view& in, std::size_t at, std::size_t block_size, section_format& last) {
  const std::uint32_t head = take_field(in, 0, (block_size - at) * 8 - 1);
  section next{.size = (head >> 3) + 1, .distance = 0, .format = last};
  if ((head & 7) != same_format) {
    const auto kind = static_cast<section_kind>(head & 7);
    next.format = {kind};
    if (kind == section_kind::copy) next.distance = take_field(in, 1, at);
    if (kind == section_kind::records) next.format.layout.row = take_field(in, 1, max_lag);
    if (kind == section_kind::numbers) next.format.layout = take_number_layout(in);
    if (next.modelled()) last = next.format;
  }
  if (next.size % next.format.layout.width != 0) throw_corrupt("a section ends inside a number");
  return next;
}

}  // namespace entz::mixing
