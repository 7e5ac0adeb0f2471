// The stream of a block's tar headers: entries, each a run of bytes and its place.
#pragma once

#include "transforms/tar/header.hpp"

namespace entz::tar {

/// A header is sent without the digits of its checksum.
inline constexpr std::size_t packed_size = record_size - checksum_digits;
inline constexpr std::size_t least_entry_size = 3;

/// All but the runs at a block's two edges are whole records.
constexpr std::size_t max_entries(std::size_t block_size) { return block_size / record_size + 2; }

/// How far the bytes of a stream's runs can get ahead of the stream itself.
constexpr std::size_t max_growth(std::size_t stream_size) {
  return stream_size / packed_size * checksum_digits;
}

struct entry {
  std::size_t offset;
  std::size_t size;
  /// `size` bytes, or packed_size of a header.
  byte_view sent;
};

/// Writes an entry's `size` bytes. They may overlap `sent` if they end no later than it.
void restore(const entry& run, std::uint8_t* to);

/// Takes entries from a hostile stream. They lie within the block, in order and apart.
class stream_reader {
 public:
  stream_reader(byte_view stream, std::size_t block_size)
      : rest_(stream), block_size_(block_size), entries_left_(max_entries(block_size)) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  entry take();

 private:
  byte_view rest_;
  std::size_t block_size_;
  std::size_t entries_left_;
  std::size_t end_ = 0;
  std::uint64_t implied_gap_ = 0;
};

/// Takes runs of a block in order, and writes their entries.
class stream_packer {
 public:
  stream_packer(byte_view block, byte_span room) : block_(block), room_(room) {}

  void add(std::size_t offset, std::size_t size);
  /// The size of the stream; 0 if it did not fit.
  std::size_t finish();

 private:
  void put(std::size_t offset, std::size_t size, bool packed);
  void put_pending();

  byte_view block_;
  byte_span room_;
  std::size_t size_ = 0;
  bool overflowed_ = false;
  std::size_t end_ = 0;
  std::uint64_t implied_gap_ = 0;
  /// Bytes that go as they are, held back so that runs which touch share an entry.
  std::size_t pending_start_ = 0;
  std::size_t pending_size_ = 0;
};

}  // namespace entz::tar
