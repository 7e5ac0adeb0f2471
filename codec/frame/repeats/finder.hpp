// Deduplication: takes a frame's input in slices, and cuts it into blocks of kept bytes and copies.
// Nothing here is part of the format. docs/methods/frame.md says why it works as it does.
#pragma once

#include <entz/options.hpp>

#include "frame/repeats/anchor_table.hpp"
#include "frame/repeats/copy_list.hpp"
#include "transforms/tar/walk.hpp"

namespace entz::repeats {

struct deduplicated {
  /// Of the block when decoded.
  std::size_t size = 0;
  kept_pointer kept;
  copy_list list;
};

class finder {
 public:
  static std::uint64_t memory(std::uint64_t window, std::size_t block_size);

  /// A block keeps up to the block size, and with its copies may be far longer.
  explicit finder(const options& settings);

  /// The size of the next slice. Only one that a flush ends is shorter, so the result does not
  /// depend on how the input was written.
  [[nodiscard]] std::size_t slice_size() const;
  void add(byte_view slice);

  /// The input that the open block covers.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// Whether take() must come before the next slice.
  [[nodiscard]] bool full() const;
  /// Ends the block, which stands at this `decoded` offset.
  deduplicated take(std::uint64_t decoded);

 private:
  /// A place in the kept bytes of a block, which is null for the open one.
  struct origin {
    const kept_block* block = nullptr;
    std::size_t offset = 0;
  };
  struct match {
    origin from;
    std::size_t start = 0;
    std::size_t size = 0;
  };

  [[nodiscard]] byte_view bytes_of(const kept_block* block) const;
  [[nodiscard]] origin end_of(const copy& made) const;
  [[nodiscard]] match measure(origin from, std::size_t position) const;
  [[nodiscard]] match between_headers(match found) const;
  [[nodiscard]] match look_up(std::uint64_t hash, std::size_t position) const;
  [[nodiscard]] std::uint64_t place_of(std::size_t position) const;
  match resume();
  match scan();
  [[nodiscard]] bool can_copy(const match& found, std::size_t least) const;
  [[nodiscard]] std::size_t source_index(const kept_block* block) const;
  void keep_up_to(std::size_t position);
  void add_copy(const match& found);

  std::uint64_t window_size_;
  std::size_t block_size_;
  window window_;
  anchor_table anchors_;
  /// The bytes that earlier blocks kept.
  std::uint64_t start_ = 0;

  // The open block.
  std::size_t size_ = 0;
  buffer store_;
  byte_span kept_;
  /// The bytes kept since the last copy.
  std::size_t gap_ = 0;
  std::vector<const kept_block*> sources_;
  std::vector<copy> copies_;

  byte_view slice_;
  /// Its tar headers.
  std::vector<tar::run> headers_;
  /// The slice is kept or copied up to here.
  std::size_t done_ = 0;
};

}  // namespace entz::repeats
