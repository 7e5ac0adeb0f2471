// Gives the bytes of a block at any offset, and decodes no more than they need: only the tar
// headers where those will do, and of the blocks that far repeats come from only those touched.
#pragma once

#include <list>
#include <map>

#include "frame/loader.hpp"

namespace entz {

struct placed_block {
  record header;
  /// Of the header in the input.
  std::uint64_t offset = 0;
};

enum class decoding { headers_only, whole_blocks };

class block_cache {
 public:
  /// Finds the block that holds a decoded offset of the current block's frame.
  using locator = std::function<placed_block(std::uint64_t decoded)>;

  block_cache(const source& input, std::uint64_t memory_limit, locator locate)
      : loader_(input, memory_limit), locate_(std::move(locate)) {}

  void select(const placed_block& block);
  /// At least one byte from `within` the selected block on, valid until the next call. Or none,
  /// if it would take more than `effort`.
  byte_view view(std::size_t within, decoding effort);

 private:
  /// What a block stores itself: all its bytes, or those that it kept.
  struct entry {
    placed_block block;
    record stored;
    /// Holds `headers` until `bytes` are needed.
    buffer store{};
    std::optional<std::span<const header_run>> headers{};
    byte_view bytes{};
    /// What it has added to held_, and the last selection that used it.
    std::uint64_t charge = 0;
    std::uint64_t selection = 0;
  };

  entry& entry_for(const placed_block& block, const record* stored);
  entry& source(std::size_t index);
  void make_room(entry& next);
  void settle(entry& changed);
  byte_view view_of(entry& holder, std::size_t within, decoding effort);

  block_loader loader_;
  locator locate_;

  /// The least recently selected first. Those of the current selection always stay, so that its
  /// runs can alternate between them. Others stay while they fit in the block's window.
  std::list<entry> entries_;
  std::map<std::uint64_t, std::list<entry>::iterator> by_offset_;
  std::uint64_t held_ = 0;

  std::uint64_t selection_ = 0;
  placed_block selected_;
  repeats::run_list list_;
  /// By a run's source; null until needed.
  std::vector<entry*> sources_;
};

}  // namespace entz
