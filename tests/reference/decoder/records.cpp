#include "reference/decoder/records.hpp"

#include <algorithm>

namespace entz::reference {
namespace {

std::vector<record_field> read_fields(input& in, std::size_t stride) {
  std::vector<record_field> fields;
  for (std::size_t offset = 0; offset < stride; offset += fields.back().width) {
    const unsigned tag = in.u8();
    must(tag <= record_field::group_tag, "a field's tag must be known");
    const std::uint64_t number = in.varint();
    const record_field field = tag == record_field::group_tag
                                   ? record_field{tag, offset, number, 0}
                                   : record_field{tag, offset, 1 + tag % 4, number};
    must(field.width >= 1 && field.width <= stride - offset, "the fields must fill a row");
    must(field.distance == 0 || (field.distance >= field.width && field.distance < stride),
         "a distance must be from the width to below the stride");
    fields.push_back(field);
  }
  for (const record_field& start : fields) {
    const auto ends_it = [&](const record_field& end) {
      return end.tag == start.tag && end.distance == stride - start.distance &&
             end.offset == start.offset + end.distance;
    };
    must(start.distance <= start.offset ||
             (start.order() == 0 && std::any_of(fields.begin(), fields.end(), ends_it)),
         "a range must have order 0, and an end");
  }
  return fields;
}

}  // namespace

std::uint64_t record_field::read(std::span<const std::byte> rows, std::size_t at) const {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < width; ++k)
    value += std::to_integer<std::uint64_t>(rows[at + place_of(k)]) << (8 * k);
  return value;
}

void rebuild_records(std::span<std::byte> region, input& streams) {
  const std::uint64_t stride = streams.varint();
  must(stride >= 2 && stride <= 1024, "the stride must be 2 to 1,024");
  const std::uint64_t lead = streams.varint();
  must(lead < stride && lead + stride <= region.size(), "the first row must fit");
  const std::vector<record_field> fields = read_fields(streams, stride);
  const std::span<std::byte> rows = region.subspan(lead);
  const std::size_t n = rows.size() / stride;
  const auto columns = streams.take(n * stride);

  std::vector<std::uint64_t> slopes(stride);
  std::vector<std::uint64_t> values(stride);
  for (std::size_t row = 0; row < n; ++row) {
    for (const record_field& field : fields) {
      const auto column = columns.subspan(n * field.offset);
      const std::size_t at = row * stride + field.offset;
      if (field.tag == record_field::group_tag) {
        std::copy_n(&column[row * field.width], field.width, &rows[at]);
        continue;
      }
      std::uint64_t residual = 0;
      for (std::size_t k = 0; k < field.width; ++k) {
        const auto digit = std::to_integer<std::uint64_t>(column[k * n + row]);
        residual += (field.has_signed_digits() && digit >= 128 ? digit - 256 : digit) << (8 * k);
      }
      std::uint64_t& slope = slopes[field.offset];
      std::uint64_t& value = values[field.offset];
      slope = residual + (field.order() == 2 ? slope : 0);
      value = slope + (field.order() >= 1 ? value : 0);
      const std::uint64_t sum = value + field.base(rows, at);
      for (std::size_t k = 0; k < field.width; ++k)
        rows[at + field.place_of(k)] = static_cast<std::byte>(sum >> (8 * k));
    }
  }
}

}  // namespace entz::reference
