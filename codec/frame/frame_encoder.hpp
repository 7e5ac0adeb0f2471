// The one encoding state machine. entz::encoder describes how it is driven.
#pragma once

#include "frame/index.hpp"
#include "threads/pool.hpp"

namespace entz {

inline constexpr std::size_t min_block_size = 1 << 10;

/// Returns the options with their block size and thread count settled, or throws.
options settle(options settings);

class frame_encoder {
 public:
  explicit frame_encoder(const options& settings);

  /// For a whole input in one call: the input outlives the encoder and is never copied, each write
  /// is given all that is left, and output is made in place in `out` where it can be.
  void work_in_place(byte_span out) { destination_ = out; }

  std::size_t write(byte_view in);
  byte_view read();
  [[nodiscard]] std::uint64_t encoded() const { return ledger_.next().decoded; }
  void flush();
  void finish();
  void reset();

 private:
  void submit(byte_view block);
  [[nodiscard]] byte_span place_in_destination(std::size_t size) const;

  options settings_;
  std::optional<byte_span> destination_;
  /// The bytes gathered in the pool's next job.
  std::size_t gathered_ = 0;
  frame_ledger ledger_;
  bool finished_ = false;
  /// Empty until it has been given.
  std::vector<std::uint8_t> end_;
  ordered_pool pool_;
};

}  // namespace entz
