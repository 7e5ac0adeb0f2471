// Fetches and decodes single blocks of input that can be read at any offset, within a memory limit.
#pragma once

#include "frame/repeats/repeat_block.hpp"
#include "frame/walk.hpp"

namespace entz {

/// The input may be overwritten between two reads, so what is read twice is compared.
inline constexpr const char* input_changed = "the input changed while it was read";

/// `offset` is always that of a block's header.
class block_loader {
 public:
  block_loader(const source& input, std::uint64_t memory_limit)
      : input_(input), limit_(memory_limit) {}

  /// Throws unless the block can be decoded beside the `held` bytes of the caller's. Call it first.
  /// Frees what does not fit, `store` too.
  void admit(const record& block, std::uint64_t offset, std::uint64_t held, buffer& store);

  /// Takes any block but one with far repeats, for which it takes the list's `kept`. The result
  /// lies in `store`.
  byte_view load(const record& block, std::uint64_t offset, buffer& store);
  /// Only the block's tar headers, if it has them apart.
  std::span<const header_run> load_headers(const record& block, std::uint64_t offset,
                                           buffer& store);

  repeats::run_list load_list(const record& block, std::uint64_t offset);
  repeats::kept_pointer load_kept(const record& kept, std::uint64_t offset);

 private:
  /// The first bytes of the payload, up to `most`. The last call gave `known` of them, which stay.
  byte_view fetch(const record& block, std::uint64_t offset, std::size_t most = SIZE_MAX,
                  std::size_t known = 0);

  const source& input_;
  std::uint64_t limit_;
  buffer payload_, scratch_;
};

}  // namespace entz
