// The bytes that far repeats can be copied from: what the latest blocks of a frame kept. Encoder
// and decoder run the same window, so they agree on what is in it.
#pragma once

#include <deque>
#include <memory>

#include "base/buffer.hpp"

namespace entz::repeats {

inline constexpr std::uint64_t min_window = 1 << 20;
inline constexpr std::uint64_t max_window = std::uint64_t{16} << 30;
/// A header states the window in these.
inline constexpr std::uint64_t window_unit = 1 << 10;

/// How a copy list names a block.
struct block_name {
  /// The block's decoded offset in its frame.
  std::uint64_t decoded = 0;
  /// The low half of its kept bytes' check, which a block from another file would not have.
  std::uint32_t check = 0;

  bool operator==(const block_name&) const = default;
};

/// The bytes of a block that are not copies, joined.
struct kept_block {
  block_name name;
  buffer store;
  byte_view bytes;
  /// For the encoder: the bytes that the frame kept before these.
  std::uint64_t start = 0;
};
using kept_pointer = std::shared_ptr<const kept_block>;

/// What a block counts as in a window. The floor pays for its bookkeeping.
constexpr std::uint64_t charge_for(std::size_t kept) {
  return std::max<std::size_t>(kept, 1 << 10);
}

class window {
 public:
  /// Then drops the oldest blocks for as long as the others fill `size`.
  void add(kept_pointer block, std::uint64_t size) {
    if (block->bytes.empty()) return;
    blocks_.push_back(std::move(block));
    held_ += charge_for(blocks_.back()->bytes.size());
    while (held_ - charge_for(blocks_.front()->bytes.size()) >= size) {
      held_ -= charge_for(blocks_.front()->bytes.size());
      blocks_.pop_front();
    }
  }

  /// Null if it is not in the window.
  [[nodiscard]] kept_pointer find(const block_name& name) const {
    const auto found = std::partition_point(blocks_.begin(), blocks_.end(), [&](const auto& block) {
      return block->name.decoded < name.decoded;
    });
    return found != blocks_.end() && (*found)->name == name ? *found : nullptr;
  }

  /// The last block whose `start` is at most `place`, or null.
  [[nodiscard]] const kept_block* holder_of(std::uint64_t place) const {
    const auto after = std::partition_point(
        blocks_.begin(), blocks_.end(), [&](const auto& block) { return block->start <= place; });
    return after != blocks_.begin() ? (after - 1)->get() : nullptr;
  }

  [[nodiscard]] std::uint64_t held() const { return held_; }

  void clear() {
    blocks_.clear();
    held_ = 0;
  }

 private:
  std::deque<kept_pointer> blocks_;
  std::uint64_t held_ = 0;
};

}  // namespace entz::repeats
