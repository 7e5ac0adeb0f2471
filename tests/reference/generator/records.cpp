#include "reference/generator/records.hpp"

#include <algorithm>

#include "reference/decoder/records.hpp"

namespace entz::reference {
namespace {

std::vector<record_field> odd_fields(dice& random, std::size_t stride) {
  std::vector<record_field> fields;
  for (std::size_t offset = 0; offset < stride; offset += fields.back().width) {
    if (random.one_in(5)) {
      const std::size_t most = std::min<std::size_t>(stride - offset, random.one_in(4) ? 1024 : 70);
      fields.push_back({record_field::group_tag, offset, 1 + random.up_to(most - 1)});
      continue;
    }
    const std::size_t width = 1 + random.below(std::min<std::size_t>(stride - offset, 4));
    record_field field{static_cast<unsigned>(4 * random.below(6) + width - 1), offset, width};
    if (offset >= width && random.one_in(2)) field.distance = width + random.up_to(offset - width);
    // Some numbers end a range that an earlier one of their width starts.
    for (record_field& start : fields) {
      if (start.tag == record_field::group_tag || start.width != width || start.distance != 0 ||
          !random.one_in(3))
        continue;
      start.tag = field.tag %= 8;
      field.distance = offset - start.offset;
      start.distance = stride - field.distance;
      break;
    }
    fields.push_back(field);
  }
  return fields;
}

void write_planes(const record_field& field, std::span<const std::byte> rows, std::size_t stride,
                  output& streams) {
  std::vector<std::uint64_t> residuals;
  for (std::size_t at = field.offset; at < rows.size(); at += stride)
    residuals.push_back(field.read(rows, at) - field.base(rows, at));
  for (unsigned pass = 0; pass < field.order(); ++pass) {
    for (std::size_t row = residuals.size() - 1; row > 0; --row)
      residuals[row] -= residuals[row - 1];
  }
  for (std::size_t k = 0; k < field.width; ++k) {
    for (std::uint64_t& rest : residuals) {
      streams.u8(rest);
      rest = rest / 256 + (field.has_signed_digits() && rest % 256 >= 128 ? 1 : 0);
    }
  }
}

}  // namespace

void split_records(dice& random, std::span<std::byte> region, output& streams) {
  const std::size_t stride = 2 + random.up_to(std::min<std::size_t>(region.size(), 1024) - 2);
  const std::size_t lead = random.up_to(std::min(stride - 1, region.size() - stride));
  const auto rows = region.subspan(lead, (region.size() - lead) / stride * stride);
  const std::vector<record_field> fields = odd_fields(random, stride);
  streams.varint(stride);
  streams.varint(lead);
  for (const record_field& field : fields) {
    streams.u8(field.tag);
    streams.varint(field.tag == record_field::group_tag ? field.width : field.distance);
  }
  for (const record_field& field : fields) {
    if (field.tag != record_field::group_tag) {
      write_planes(field, rows, stride, streams);
      continue;
    }
    for (std::size_t at = field.offset; at < rows.size(); at += stride)
      append(streams.written, rows.subspan(at, field.width));
  }
  if (!random.one_in(4)) std::fill(rows.begin(), rows.end(), std::byte{0});
}

}  // namespace entz::reference
