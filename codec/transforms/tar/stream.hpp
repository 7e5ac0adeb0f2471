// The stream of a block's tar headers: entries, each a run of bytes and its place.
//
// A header is sent as its differences from the one before. Each kind of field has a section of the
// stream, so that lz gives names and sizes tables of their own.
#pragma once

#include <array>

#include "transforms/tar/header.hpp"
#include "transforms/transform.hpp"

namespace entz::tar {

enum section : std::size_t { places, sizes, names, others, section_count };

inline constexpr std::size_t least_entry_size = 3;
/// No entry gives more bytes than this for each of its own.
inline constexpr std::size_t max_expansion = record_size / least_entry_size;

/// All but the runs at a block's two edges are whole records.
constexpr std::size_t max_entries(std::size_t block_size) { return block_size / record_size + 2; }

struct run {
  std::size_t offset;
  std::size_t size;
};

/// Writes the stream of `runs`, which are in order and apart. False if it does not fit.
bool put_stream(byte_view block, std::span<const run> runs, stream_writer& out);

/// Takes entries from a hostile stream. They lie within the block, in order and apart.
class stream_reader {
 public:
  stream_reader(byte_view stream, std::size_t block_size);

  /// Moves to the next entry; false after the last.
  bool next();
  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] byte_view bytes() const { return bytes_; }

 private:
  void take_header(bool with_others);

  std::array<byte_view, section_count> sections_;
  std::size_t block_size_;
  std::size_t entries_left_;
  std::size_t offset_ = 0;
  byte_view bytes_;
  std::array<std::uint8_t, record_size> header_{};
  std::size_t name_size_ = 0;
};

}  // namespace entz::tar
