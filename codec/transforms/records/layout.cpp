#include "transforms/records/layout.hpp"

namespace entz::records {
namespace {

// A field opens with a tag. A number's holds its width less 1, its byte order and its order.
constexpr unsigned width_mask = max_digits - 1;
constexpr unsigned big_endian_bit = 4;
constexpr unsigned order_unit = 8;
constexpr unsigned group_tag = order_unit * (max_order + 1);

field take_field(byte_view& in, std::size_t offset, std::size_t stride) {
  const unsigned tag = take_byte(in);
  if (tag > group_tag) throw_corrupt("a field of a record is of no known kind");
  const std::uint64_t argument = take_varint(in);
  const bool number = tag != group_tag;
  const std::uint64_t width = number ? (tag & width_mask) + 1 : argument;
  if (width == 0 || width > stride - offset) throw_corrupt("the fields do not fill a record");
  field taken{static_cast<std::uint16_t>(offset), static_cast<std::uint16_t>(width), number};
  if (!number) return taken;
  if (argument != 0 && (argument < width || argument >= stride))
    throw_corrupt("a number's base is out of reach");
  taken.big_endian = (tag & big_endian_bit) != 0;
  taken.order = static_cast<std::uint8_t>(tag / order_unit);
  taken.distance = static_cast<std::uint16_t>(argument);
  return taken;
}

bool has_range_end(const layout& form, const field& start) {
  field end = start;
  end.distance = static_cast<std::uint16_t>(form.stride - start.distance);
  end.offset = static_cast<std::uint16_t>(start.offset + end.distance);
  const auto found =
      std::partition_point(form.fields.begin(), form.fields.end(),
                           [&](const field& each) { return each.offset < end.offset; });
  return start.order == 0 && found != form.fields.end() && *found == end;
}

}  // namespace

std::uint8_t* put_layout(std::uint8_t* to, const layout& form) {
  to = put_varint(put_varint(to, form.stride), form.lead);
  for (const field& each : form.fields) {
    const unsigned number_tag =
        each.width - 1U + (each.big_endian ? big_endian_bit : 0) + each.order * order_unit;
    *to++ = static_cast<std::uint8_t>(each.number ? number_tag : group_tag);
    to = put_varint(to, each.number ? each.distance : each.width);
  }
  return to;
}

layout take_layout(byte_view& in, std::size_t region_size, field* room) {
  const std::uint64_t stride = take_varint(in);
  if (stride < min_stride || stride > max_stride) throw_corrupt("a record's size is out of range");
  const std::uint64_t lead = take_varint(in);
  if (lead >= stride || lead + stride > region_size)
    throw_corrupt("the first record is out of place");
  std::size_t count = 0;
  for (std::size_t offset = 0; offset < stride; offset += room[count++].width)
    room[count] = take_field(in, offset, stride);
  const layout form{stride, lead, {room, count}};
  for (const field& each : form.fields) {
    if (each.starts_range() && !has_range_end(form, each))
      throw_corrupt("a range in a record has no end");
  }
  return form;
}

}  // namespace entz::records
