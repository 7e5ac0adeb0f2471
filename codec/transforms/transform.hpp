// A transform: a reversible rearrangement of one region of a block.
//
// It may rewrite the region in place, and may move data from it into streams, leaving zeros. The
// level's method then codes the block as it stands, and the streams of all its regions as a second
// input. A transform's own description, such as a stride, is simply the first of its streams.
#pragma once

#include "base/arena.hpp"
#include "methods/extent.hpp"

namespace entz {

/// Gathers the streams of a block's regions, one after another.
class stream_writer {
 public:
  stream_writer(byte_span room, std::span<extent> extents) : room_(room), extents_(extents) {}

  /// Where the next stream goes.
  [[nodiscard]] byte_span room() const { return room_.subspan(size_); }

  /// Makes a stream of the first `size` bytes of room(). Once the list of extents is full, later
  /// streams join its last, which costs compression only.
  void add(std::size_t size, content kind) {
    if (size == 0) return;
    size_ += size;
    if (count_ < extents_.size()) extents_[count_++] = {0, kind};
    extents_[count_ - 1].size += static_cast<std::uint32_t>(size);
  }

  [[nodiscard]] byte_view bytes() const { return room_.first(size_); }
  [[nodiscard]] extent_list extents() const { return extents_.first(count_); }

 private:
  byte_span room_;
  std::span<extent> extents_;
  std::size_t size_ = 0;
  std::size_t count_ = 0;
};

/// The streams of a region never take more than this.
constexpr std::size_t streams_room(std::size_t size) { return size + size / 64 + 64; }

/// A part of a block that a transform suits.
struct region {
  std::size_t start = 0;
  std::size_t size = 0;
  /// What the detector learned, for apply() and for reports: a stride, or a separator.
  std::uint32_t parameter = 0;
};

/// No result depends on what scratch memory held, and no function touches a byte outside its spans.
struct transform {
  /// Scratch bytes for a block or region of `size`; never less for a larger one. The first serves
  /// both find() and apply().
  std::size_t (*encode_memory)(std::size_t size);
  std::size_t (*decode_memory)(std::size_t size);

  /// The first region of `bytes` that this should gain on, with both edges at any offset; an empty
  /// one if there is none. It sees every block, so it only samples until it finds something.
  region (*find)(byte_view bytes, arena scratch);

  /// Works on any bytes at all. `position` is theirs in the block. Returns false, with `bytes` and
  /// `streams` as they were, if the streams would not fit or the region is better left alone.
  bool (*apply)(byte_span bytes, std::size_t position, std::uint32_t parameter,
                stream_writer& streams, arena scratch);

  /// Restores `bytes` from hostile streams, which it takes from the front of `streams`, or throws
  /// errc::corrupt. Its time is linear in the size of `bytes`.
  void (*undo)(byte_span bytes, std::size_t position, byte_view& streams, arena scratch);
};

/// For a transform that needs no scratch memory.
constexpr std::size_t no_scratch(std::size_t /*size*/) { return 0; }

}  // namespace entz
