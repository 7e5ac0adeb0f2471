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

/// Takes each run of bytes from the cheapest of three places. Tar headers come from the reader,
/// without their block. Data that is read in order comes from the streaming decoder, which has the
/// threads. Once a whole block has been passed over, the reader decodes the blocks asked for.
class decoded {
 public:
  /// `head` is what has been read of `in` already.
  decoded(input& in, std::span<const std::byte> head, const decode_options& settings);

  /// Before the first read: whether it can be served without decoding a block.
  bool starts_with_tar_headers();
  /// Valid until the next call of read(). Empty at the end.
  std::span<const std::byte> read();
  /// libarchive replaces the message of a failed skip with its own, so the next read does the work.
  void skip(std::int64_t count);
  std::int64_t seek(std::int64_t offset, int whence);
  /// Checks what can be checked cheaply after `consumed`, where libarchive stopped. With
  /// `only_zeros`, any other byte there shows that the caller stopped early.
  void check_rest(std::uint64_t consumed, bool only_zeros);

 private:
  void fetch();
  bool fetch_headers();
  [[nodiscard]] bool stream_reaches_position() const;
  void fetch_streamed();
  std::span<const std::byte> next_streamed();
  std::span<const std::byte> next_compressed();
  bool start_random_access();
  void read_tail(std::uint64_t consumed, bool only_zeros);

  input& in_;
  decode_options settings_;
  /// The offset of the next byte to give.
  std::uint64_t position_ = 0;
  /// What was fetched last, and its offset.
  std::span<const std::byte> run_;
  std::uint64_t run_offset_ = 0;
  bool run_is_headers_ = false;
  /// Whether anything but padding has been passed over since the decoder last gave a run.
  bool skipped_ = false;
  bool end_checked_ = false;

  std::optional<decoder> decoder_;
  /// Input that the decoder has yet to take, and the offset that follows it.
  std::span<const std::byte> compressed_;
  std::uint64_t compressed_end_;
  std::uint64_t streamed_ = 0;
  std::size_t longest_streamed_ = 0;
  bool input_ended_ = false;

  source file_;
  std::optional<reader> reader_;
  /// Where the compressed data starts in the input.
  std::int64_t origin_ = 0;
  /// Whether the input stands anywhere but at `compressed_end_`.
  bool input_moved_ = false;
};

}  // namespace entz::libarchive
