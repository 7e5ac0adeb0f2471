#include "methods/mixing/segment.hpp"

namespace entz::mixing {
namespace {

constexpr unsigned same_layout = 7;

std::uint32_t take_number(byte_view& in, std::size_t least, std::size_t most) {
  const std::uint64_t value = take_varint(in);
  if (value < least || value > most) throw_corrupt("a segment's field is out of range");
  return static_cast<std::uint32_t>(value);
}

void take_number_layout(byte_view& in, layout& form) {
  const std::uint32_t shape = take_number(in, 0, 127);
  form.width = static_cast<std::uint8_t>(1 << (shape & 3));
  form.little_endian = (shape & 4) != 0;
  form.noise = static_cast<std::uint8_t>(shape >> 3);
  if (form.noise >= 2 * form.width) throw_corrupt("a segment's numbers are all noise");
  const std::size_t most_exponent = form.width == 1 ? 0 : form.width == 8 ? 2047 : 255;
  form.exponent = static_cast<std::uint16_t>(take_number(in, 0, most_exponent));
  form.row = take_number(in, 1, max_lag);
  form.plane = take_number(in, 1, max_lag);
}

}  // namespace

std::uint8_t* put_header(std::uint8_t* to, const segment& part, layout& last) {
  const layout& form = part.layout;
  const unsigned tag = form == last ? same_layout : static_cast<unsigned>(form.kind);
  to = put_varint(to, std::uint64_t{part.size - 1} << 3 | tag);
  if (tag == same_layout) return to;
  if (part.modelled()) last = form;
  if (form.kind == kind::copy) return put_varint(to, part.distance);
  if (form.kind == kind::records) return put_varint(to, form.row);
  if (form.kind != kind::numbers) return to;
  *to++ = static_cast<std::uint8_t>(std::countr_zero(form.width) | (form.little_endian ? 4 : 0) |
                                    form.noise << 3);
  return put_varint(put_varint(put_varint(to, form.exponent), form.row), form.plane);
}

segment take_header(byte_view& in, std::size_t at, std::size_t block_size, layout& last) {
  const std::uint32_t head = take_number(in, 0, (block_size - at) * 8 - 1);
  segment part{.size = (head >> 3) + 1, .distance = 0, .layout = last};
  if ((head & 7) != same_layout) {
    layout& form = part.layout = {.kind = static_cast<kind>(head & 7)};
    if (form.kind == kind::copy) part.distance = take_number(in, 1, at);
    if (form.kind == kind::records) form.row = take_number(in, 1, max_lag);
    if (form.kind == kind::numbers) take_number_layout(in, form);
    if (part.modelled()) last = form;
  }
  if (part.size % part.layout.width != 0) throw_corrupt("a segment ends inside a number");
  return part;
}

}  // namespace entz::mixing
