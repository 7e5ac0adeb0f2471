#include "frame/index.hpp"

#include <algorithm>

#include "base/checksum.hpp"
#include "frame/faults.hpp"

namespace entz {
namespace {

// The frame is cut into at most 2^11 buckets of at least 2^12 bytes, and the first block to start
// in each is listed. So tiny blocks do not swell the index, and a long frame thins it out.
constexpr unsigned bucket_count_bits = 11;
constexpr unsigned least_bucket_bits = 12;

constexpr std::size_t max_entry_size = 2 * max_varint_size + sizeof(position::link);
static_assert(max_header_size + (max_entry_size << bucket_count_bits) + trailer_bias <= UINT16_MAX);

unsigned bucket_bits(const position& end) {
  return static_cast<unsigned>(
             std::bit_width(end.frame >> (bucket_count_bits + least_bucket_bits))) +
         least_bucket_bits;
}

}  // namespace

void frame_ledger::add(const record& block) {
  const unsigned bits = bucket_bits(block.after());
  const auto bucket = [bits](const position& entry) { return entry.frame >> bits; };
  if (bits != bucket_bits(next_)) {
    const auto together = [&](const position& a, const position& b) {
      return bucket(a) == bucket(b);
    };
    index_.erase(std::unique(index_.begin(), index_.end(), together), index_.end());
    if (!index_.empty() && bucket(index_.front()) == 0) index_.erase(index_.begin());
  }
  if (bucket(next_) != (index_.empty() ? 0 : bucket(index_.back()))) index_.push_back(next_);
  next_ = block.after();
}

std::vector<std::uint8_t> frame_ledger::end_record() const {
  std::vector<std::uint8_t> bytes(max_header_size + index_.size() * max_entry_size + trailer_size);
  std::uint8_t* const payload = &bytes[max_header_size];
  std::uint8_t* end = payload;
  position last;
  for (const position& entry : index_) {
    end = put_varint(put_varint(end, entry.decoded - last.decoded), entry.frame - last.frame);
    store(end, entry.link);
    end += sizeof entry.link;
    last = entry;
  }
  const byte_view index(payload, end);
  record header{.at = next_, .payload_size = index.size(), .check = checksum(index)};
  header_bytes room;
  const byte_view sealed = seal_header(header, room);
  store(end, static_cast<std::uint16_t>(header.length() + trailer_bias));
  std::copy_n(payload, index.size() + trailer_size, std::ranges::copy(sealed, bytes.data()).out);
  bytes.resize(header.length());
  return bytes;
}

void require_end_bytes(byte_view found, byte_view expected, std::uint64_t offset) {
  const auto differs = std::ranges::mismatch(found, expected).in1;
  if (differs == found.end()) return;
  throw_damaged(offset + static_cast<std::uint64_t>(differs - found.begin()),
                "the end record or its index does not match the blocks");
}

block_index parse_index(byte_view payload, const record& end) {
  if (!payload.empty() && checksum(payload) != end.check) throw_corrupt("an index fails its check");
  block_index index;
  position entry;
  const auto advance = [&](std::uint64_t& offset, std::uint64_t limit) {
    const std::uint64_t step = take_varint(payload);
    if (step == 0 || step >= limit - offset) throw_corrupt("an index entry is out of range");
    offset += step;
  };
  while (!payload.empty()) {
    advance(entry.decoded, end.at.decoded);
    advance(entry.frame, end.at.frame);
    entry.link = load<std::uint32_t>(take_bytes(payload, sizeof entry.link).data());
    index.push_back(entry);
  }
  return index;
}

}  // namespace entz
