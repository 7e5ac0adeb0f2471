// A block with far repeats: its list of copies, and then its kept bytes as any block has them.
#pragma once

#include "frame/block.hpp"
#include "frame/repeats/finder.hpp"

namespace entz::repeats {

/// For each block in the works. The finder's own memory comes on top.
footprint encode_footprint(const options& settings);

/// The window comes on top.
footprint decode_footprint(const record& block);

/// The most that encode() writes.
std::size_t payload_room(const deduplicated& block);

/// Like encode_block().
record encode(const deduplicated& block, byte_span out, const options& settings, buffer& scratch);

/// A block whose list and kept bytes are verified, and whose copies are yet to be made.
struct unexpanded {
  run_list list;
  kept_pointer kept;
};

// In these, `offset` is that of the block's header in the input.

/// `payload` holds at least the list.
run_list decode_list(const record& block, std::uint64_t offset, byte_view payload, buffer& scratch);
/// `payload` is what follows the list.
kept_pointer decode_kept(const record& kept, std::uint64_t offset, byte_view payload,
                         buffer& scratch);

/// Makes the copies of a frame's blocks, in order. Their bytes were verified in the blocks that
/// kept them, and the list that places them is under the header's check.
class expander {
 public:
  /// Short runs are joined in this much, which stays in the cache until the caller has used it.
  static constexpr std::size_t most_joined = 256 << 10;

  [[nodiscard]] std::uint64_t held() const { return window_.held(); }
  void start_frame() { window_.clear(); }
  /// Also drops what is left of the block.
  void reset() {
    window_.clear();
    next_ = list_.runs.size();
  }

  /// Throws if a copy's source is not in the window.
  void start(const record& header, std::uint64_t offset, unexpanded block);
  /// The next bytes of that block, valid until the next call. Empty once all have been given.
  byte_view next();
  /// Or all of them at once.
  void fill(byte_span out) { join(list_.runs.size(), out); }

 private:
  [[nodiscard]] byte_view run_bytes(std::size_t index) const;
  /// Gives the runs before `end` in `out`.
  void join(std::size_t end, byte_span out);

  window window_;
  run_list list_;
  /// By a run's source.
  std::vector<kept_pointer> sources_;
  std::size_t next_ = 0;
  buffer joined_;
};

}  // namespace entz::repeats
