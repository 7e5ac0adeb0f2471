// Takes frames apart, and forges records that carry valid seals.
#pragma once

#include "frame/index.hpp"
#include "frame/walk.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"

namespace entz::test {

inline bytes copy_of(byte_view view) {
  const auto data = std::as_bytes(view);
  return {data.begin(), data.end()};
}

inline std::vector<record> records_of(const bytes& frame) {
  std::vector<record> all;
  walk_frames(source_of(frame),
              [&](std::uint64_t, const record& header) { all.push_back(header); });
  return all;
}

/// The frame header, each block, and the end record.
inline std::vector<bytes> parts_of(const bytes& frame) {
  std::vector<bytes> parts = {copy_of(frame_header)};
  for (const record& header : records_of(frame))
    parts.push_back(slice(frame, header.at.frame, header.length()));
  return parts;
}

inline bytes sealed(record header) {
  header_bytes room;
  return copy_of(seal_header(header, room));
}

/// A frame of `count` blocks with this header and a payload of zeros, sound but for their checks.
inline bytes forged_frame(record block, unsigned count = 1) {
  std::vector<bytes> parts = {copy_of(frame_header)};
  frame_ledger ledger;
  for (header_bytes room; count-- > 0; ledger.add(block)) {
    block.at = ledger.next();
    parts.push_back(copy_of(seal_header(block, room)));
    parts.emplace_back(block.payload_size);
  }
  parts.push_back(copy_of(ledger.end_record()));
  return join(parts);
}

inline bytes flipped(bytes data, std::size_t offset, unsigned bit = 0) {
  data.at(offset) ^= std::byte{1} << bit;
  return data;
}

inline bytes zeroed(bytes data, std::size_t offset, std::size_t size) {
  std::fill_n(&data.at(offset), std::min(size, data.size() - offset), std::byte{0});
  return data;
}

}  // namespace entz::test
