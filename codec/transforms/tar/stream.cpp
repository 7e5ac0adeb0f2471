#include "transforms/tar/stream.hpp"

#include <string_view>

namespace entz::tar {
namespace {

/// An entry's form. A higher one is a run of bytes as they are, one more than their count.
enum form : std::size_t { like_header, unlike_header };

/// All of a header but its name and the digits of its two numbers.
constexpr std::array<run, 3> other_fields = {{
    {name_width, size_at - name_width},
    {size_at + size_digits, checksum_at - size_at - size_digits},
    {checksum_at + checksum_digits, record_size - checksum_at - checksum_digits},
}};

/// Up to its first zero.
byte_view name_of(const std::uint8_t* header) {
  const std::string_view field(reinterpret_cast<const char*>(header), name_width);
  return {header, std::min(field.find('\0'), name_width)};
}

constexpr std::array<std::uint8_t, record_size> zeros{};

bool is_packable(byte_view bytes) {
  if (bytes.size() != record_size || !has_usual_numbers(bytes.data())) return false;
  const std::size_t name_size = name_of(bytes.data()).size();
  return std::memcmp(&bytes[name_size], zeros.data(), name_width - name_size) == 0;
}

/// Adds entries to the sections. With no room it only measures them.
class packer {
 public:
  using offsets = std::array<std::size_t, section_count>;

  packer(std::uint8_t* room, const offsets& starts) : room_(room), ends_(starts) {}

  /// Returns where each section ends.
  offsets put_all(byte_view block, std::span<const run> runs) {
    const auto bytes_of = [&](const run& each) { return block.subspan(each.offset, each.size); };
    for (std::size_t index = 0, end = 0; index < runs.size();) {
      run next = runs[index++];
      put_number(places, next.offset - end);
      if (is_packable(bytes_of(next))) {
        put_header(&block[next.offset]);
      } else {
        while (index < runs.size() && runs[index].offset == next.offset + next.size &&
               !is_packable(bytes_of(runs[index])))
          next.size += runs[index++].size;
        put_number(places, unlike_header + next.size);
        put(others, bytes_of(next));
      }
      end = next.offset + next.size;
    }
    return ends_;
  }

 private:
  void put(section to, byte_view bytes) {
    if (room_ != nullptr) std::copy(bytes.begin(), bytes.end(), room_ + ends_[to]);
    ends_[to] += bytes.size();
  }

  void put_number(section to, std::uint64_t value) {
    if (room_ != nullptr) put_varint(room_ + ends_[to], value);
    ends_[to] += varint_size(value);
  }

  void put_header(const std::uint8_t* header) {
    const bool alike = std::ranges::all_of(other_fields, [&](const run& field) {
      return std::memcmp(header + field.offset, before_ + field.offset, field.size) == 0;
    });
    put_number(places, alike ? like_header : unlike_header);
    for (const run& field : other_fields)
      put(others, {header + field.offset, alike ? 0 : field.size});
    put_number(sizes, member_size(header));

    // Front coding: how much of the last name to drop, and what to add.
    const byte_view name = name_of(header);
    const byte_view last = name_of(before_);
    const auto kept =
        static_cast<std::size_t>(std::ranges::mismatch(name, last).in1 - name.begin());
    put_number(names, last.size() - kept);
    put(names, name.subspan(kept));
    put_number(names, 0);
    before_ = header;
  }

  std::uint8_t* room_;
  offsets ends_;
  const std::uint8_t* before_ = zeros.data();
};

}  // namespace

bool put_stream(byte_view block, std::span<const run> runs, stream_writer& out) {
  const packer::offsets lengths = packer(nullptr, {}).put_all(block, runs);
  std::array<std::uint8_t, others * max_varint_size> opening{};
  std::uint8_t* opening_end = opening.data();
  for (const section each : {places, sizes, names})
    opening_end = put_varint(opening_end, lengths[each]);
  packer::offsets starts{};
  auto end = static_cast<std::size_t>(opening_end - opening.data());
  for (std::size_t each = 0; each < section_count; end += lengths[each++]) starts[each] = end;
  if (end > out.room().size()) return false;

  std::copy(opening.data(), opening_end, out.room().data());
  packer(out.room().data(), starts).put_all(block, runs);
  out.add(starts[sizes], content::unknown);
  for (const section each : {sizes, names, others}) out.add(lengths[each], content::unknown);
  return true;
}

stream_reader::stream_reader(byte_view stream, std::size_t block_size)
    : block_size_(block_size), entries_left_(max_entries(block_size)) {
  if (stream.empty()) return;
  std::array<std::uint64_t, others> lengths{};
  for (std::uint64_t& length : lengths) length = take_varint(stream);
  for (const section each : {places, sizes, names})
    sections_[each] = take_bytes(stream, lengths[each]);
  sections_[others] = stream;
}

bool stream_reader::next() {
  if (sections_[places].empty()) {
    if (std::ranges::any_of(sections_, [](byte_view rest) { return !rest.empty(); }))
      throw_corrupt("the tar headers have bytes left over");
    return false;
  }
  if (entries_left_-- == 0) throw_corrupt("a block has too many runs of tar headers");
  const std::size_t end = offset_ + bytes_.size();
  const std::uint64_t gap = take_varint(sections_[places]);
  const std::uint64_t form = take_varint(sections_[places]);
  const std::uint64_t size = form > unlike_header ? form - unlike_header : record_size;
  if (gap > block_size_ - end || size > block_size_ - end - gap)
    throw_corrupt("a tar header lies outside its block");
  offset_ = end + gap;
  if (form > unlike_header) {
    bytes_ = take_bytes(sections_[others], size);
  } else {
    take_header(form == unlike_header);
  }
  return true;
}

void stream_reader::take_header(bool with_others) {
  for (const run& field : other_fields) {
    if (with_others)
      std::memcpy(&header_[field.offset], take_bytes(sections_[others], field.size).data(),
                  field.size);
  }
  const std::size_t dropped = take_byte(sections_[names]);
  const auto added =
      static_cast<std::size_t>(std::ranges::find(sections_[names], 0) - sections_[names].begin());
  if (dropped > name_size_ || added > name_width - name_size_ + dropped)
    throw_corrupt("a name in a tar header is malformed");
  name_size_ -= dropped;
  std::memset(&header_[name_size_], 0, dropped);
  std::memcpy(&header_[name_size_], take_bytes(sections_[names], added + 1).data(), added);
  name_size_ += added;

  const std::uint64_t size = take_varint(sections_[sizes]);
  if (size >> 3 * size_digits != 0) throw_corrupt("a size in a tar header is out of range");
  put_numbers(header_.data(), size);
  bytes_ = header_;
}

}  // namespace entz::tar
