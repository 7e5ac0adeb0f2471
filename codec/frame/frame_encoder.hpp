// The one encoding state machine. entz::encoder describes how it is driven.
#pragma once

#include "frame/block_pool.hpp"
#include "frame/index.hpp"
#include "frame/live/parts.hpp"
#include "frame/settings.hpp"

namespace entz {

class frame_encoder {
 public:
  explicit frame_encoder(const options& settings);

  /// For a whole input in one call: the input outlives the encoder and is never copied, each write
  /// is given all that is left, and output is made in place in `out` where it can be.
  void work_in_place(byte_span out) { destination_ = out; }

  std::size_t write(byte_view in);
  byte_view read();
  [[nodiscard]] std::uint64_t encoded() const {
    return ledger_.next().decoded + (parts_ ? parts_->size() : 0);
  }
  void flush();
  void finish();
  void reset();

 private:
  /// A block, or with far repeats a slice of one.
  [[nodiscard]] std::size_t gather_size() const {
    return finder_ ? finder_->slice_size() : settings_.block_size;
  }
  byte_view gathered() { return pool_.next().input_store.first(gathered_); }
  void take(byte_view bytes, bool lent = false);
  void end_block();
  void submit_deduplicated();
  [[nodiscard]] byte_span place_in_destination(std::size_t size) const;
  byte_view seal_block(job& block);
  byte_view put_part();
  byte_view close_parts();

  struct progress {
    /// The input that write() has taken: in all, and when it was last flushed.
    std::uint64_t written = 0;
    std::uint64_t flushed = 0;
    /// How many more short flushes end an ordinary block before one ends a part.
    unsigned flushes_before_parts = 1;
    /// The gathered bytes become a part, once the blocks before them have been read.
    bool part_waiting = false;
    bool finished = false;
  };

  options settings_;
  std::size_t parts_capacity_;
  std::optional<byte_span> destination_;
  progress at_;
  /// The bytes gathered in the pool's next job.
  std::size_t gathered_ = 0;
  frame_ledger ledger_;
  /// Empty until it has been given.
  std::vector<std::uint8_t> end_;
  std::optional<repeats::finder> finder_;
  buffer parts_store_;
  std::optional<live::part_writer> parts_;
  block_pool pool_;
};

}  // namespace entz
