// The decoded form of an entz input, with the skipping and seeking that libarchive asks for.
#pragma once

#include <entz/codec.hpp>
#include <entz/reader.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "input.hpp"

namespace entz::libarchive {

/// Streams until the first seek or long skip; from then on, decodes only the blocks asked for.
class decoded {
 public:
  /// `head` is what has been read of `in` already.
  decoded(input& in, std::span<const std::byte> head, const decode_options& settings);

  /// Valid until the next call of read(). Empty at the end.
  std::span<const std::byte> read();
  /// libarchive replaces the message of a failed skip with its own, so the next read does the work.
  void skip(std::int64_t count) { position_ += static_cast<std::uint64_t>(count); }
  std::int64_t seek(std::int64_t offset, int whence);
  /// Reaches the end of the stream if that is near `consumed`, where libarchive stopped. With
  /// `only_zeros`, any other byte shows that the caller stopped early, and ends the check.
  void check_rest(std::uint64_t consumed, bool only_zeros);

 private:
  bool start_random_access();
  std::span<const std::byte> stream_from_position();
  std::span<const std::byte> next_streamed();

  input& in_;
  decode_options settings_;
  /// The offset of the next byte to give.
  std::uint64_t position_ = 0;
  /// What read() gave last, and its offset.
  std::span<const std::byte> last_;
  std::uint64_t last_offset_ = 0;
  bool end_checked_ = false;

  std::optional<decoder> decoder_;
  std::span<const std::byte> compressed_;
  std::uint64_t streamed_ = 0;
  bool input_ended_ = false;

  std::optional<reader> reader_;
};

}  // namespace entz::libarchive
