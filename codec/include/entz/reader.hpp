// Work on compressed data that can be read at any offset: ranges, listing and recovery.
#pragma once

#include <entz/export.h>
#include <entz/error.hpp>
#include <entz/options.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace entz {

/// Compressed bytes, wherever they are kept. Only the calling thread uses it.
struct source {
  std::uint64_t size = 0;
  /// Fills all of `out` from `offset`, or throws. It is never asked for bytes past `size`.
  std::function<void(std::uint64_t offset, std::span<std::byte> out)> read;
};

/// Decodes any range, touching only the blocks that hold it. The last block stays cached,
/// and so do up to a window of those that far repeats were copied from.
class ENTZ_API reader {
 public:
  ENTZ_LAYOUT explicit reader(source input, const decode_options& settings = {});
  reader(reader&&) noexcept;
  reader& operator=(reader&&) noexcept;
  ~reader();

  /// The decoded size of all frames together. Throws if the input is truncated.
  [[nodiscard]] std::uint64_t size();
  /// The verified bytes from `offset` to the end of their block, valid until the next call. They
  /// end sooner where going on would take more decoding: after tar headers, and at the edge of a
  /// far repeat. Empty at or past the end of the data.
  [[nodiscard]] std::span<const std::byte> view(std::uint64_t offset);
  /// Like view(), but empty where that would have to decode more than tar headers.
  [[nodiscard]] std::span<const std::byte> peek(std::uint64_t offset);
  /// Fills `out` from `offset`, and returns the count: short only at the end of the data.
  std::size_t read(std::uint64_t offset, std::span<std::byte> out);

 private:
  struct state;
  std::unique_ptr<state> state_;
};

struct frame_info {
  std::uint64_t compressed_size = 0;
  std::uint64_t decoded_size = 0;
  std::uint64_t blocks = 0;
  /// Each method that its blocks use, once.
  std::vector<method> methods;
};

/// Describes each frame in turn from its headers, decoding nothing.
ENTZ_API void list_frames(const source& input, const std::function<void(const frame_info&)>& visit);

/// The largest window for far repeats that any frame states, or 0. Decodes nothing.
ENTZ_API std::uint64_t long_window(const source& input);

struct byte_range {
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
};

struct recovery {
  /// The size of the recovered data, lost ranges included.
  std::uint64_t size = 0;
  /// The ranges of it that no intact block covers, in order.
  std::vector<byte_range> lost;
  /// Offsets at which an unknown amount is missing, because a frame's end is gone.
  std::vector<std::uint64_t> open_ends;
  /// False only if the ordinary decoder accepts the input.
  bool damaged = false;
};

/// Passes each intact block, or stretch of one, to `write` with its offset in the decoded data, in
/// rising order.
ENTZ_API ENTZ_LAYOUT recovery
recover(const source& input,
        const std::function<void(std::uint64_t offset, std::span<const std::byte> data)>& write,
        const decode_options& settings = {});

}  // namespace entz
