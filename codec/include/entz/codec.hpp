// Compression in memory: in one call, or as a stream. Failures are thrown as entz::error.
#pragma once

#include <entz/export.h>
#include <entz/error.hpp>
#include <entz/options.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace entz {

/// The most that compress() writes for `size` bytes, unless blocks are set below 128 KiB.
ENTZ_API std::size_t compress_bound(std::size_t size);
/// The same for any block size.
ENTZ_API ENTZ_LAYOUT std::size_t compress_bound(std::size_t size, const options& settings);

/// These return the number of bytes written to `out`.
ENTZ_API ENTZ_LAYOUT std::size_t compress(std::span<const std::byte> in, std::span<std::byte> out,
                                          const options& settings = {});
ENTZ_API ENTZ_LAYOUT std::size_t decompress(std::span<const std::byte> in, std::span<std::byte> out,
                                            const decode_options& settings = {});

/// What the headers of `in` claim. Nothing is decoded, so limit it before you allocate.
ENTZ_API std::uint64_t decoded_size(std::span<const std::byte> in);

ENTZ_API ENTZ_LAYOUT std::vector<std::byte> compress(std::span<const std::byte> in,
                                                     const options& settings = {});
/// Without an output limit, the memory limit also caps the size of the result.
ENTZ_API ENTZ_LAYOUT std::vector<std::byte> decompress(std::span<const std::byte> in,
                                                       const decode_options& settings = {});

/// Writes one frame. Alternate write() and read(); after flush() or finish(), read() until empty.
/// Once a call has thrown, every later one throws the same until reset().
class ENTZ_API encoder {
 public:
  ENTZ_LAYOUT explicit encoder(const options& settings = {});
  encoder(encoder&&) noexcept;
  encoder& operator=(encoder&&) noexcept;
  ~encoder();

  /// Copies or encodes the start of `in` and returns how much it took: 0 only if `in` is empty or
  /// read() has output to give.
  [[nodiscard]] std::size_t write(std::span<const std::byte> in);
  /// The next run of output, valid until the next call of any member. Empty when there is none.
  [[nodiscard]] std::span<const std::byte> read();
  /// The input bytes whose output read() has given: the measure of progress.
  [[nodiscard]] std::uint64_t encoded() const;
  /// Makes read() give all that is needed to decode the input so far.
  void flush();
  /// Ends the frame.
  void finish();
  /// Starts a new frame with the same options, dropping anything unread.
  void reset();

 private:
  struct state;
  std::unique_ptr<state> state_;
};

/// Reads any number of frames. It is driven like the encoder, and gives only verified bytes. An
/// error in the input is thrown by read(), once all the good data before it has been given.
class ENTZ_API decoder {
 public:
  ENTZ_LAYOUT explicit decoder(const decode_options& settings = {});
  decoder(decoder&&) noexcept;
  decoder& operator=(decoder&&) noexcept;
  ~decoder();

  /// Copies or decodes the start of `in` and returns how much it took: 0 only if `in` is empty or
  /// read() has output or an error to give.
  [[nodiscard]] std::size_t write(std::span<const std::byte> in);
  /// The next run of output, valid until the next call of any member. Empty when there is none.
  [[nodiscard]] std::span<const std::byte> read();
  /// How many bytes complete the current header or payload; at least 1. A caller that fetches no
  /// more than this never waits on a live source for data that the decoder does not need yet.
  [[nodiscard]] std::size_t wanted() const;
  /// Makes read() wait for the blocks that worker threads hold. Call it before waiting for input.
  void flush();
  /// Declares the end of the input. If that is inside a frame, read() throws errc::truncated.
  void finish();
  /// Starts a new input with the same options, dropping anything unread.
  void reset();

 private:
  struct state;
  std::unique_ptr<state> state_;
};

}  // namespace entz
