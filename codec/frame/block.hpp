// One block through its method, with its check.
#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "frame/record.hpp"
#include "transforms/block_codec.hpp"

namespace entz {

/// The memory that work on a block takes.
struct footprint {
  std::size_t input = 0;
  std::size_t output = 0;
  std::size_t scratch = 0;

  [[nodiscard]] std::size_t total() const { return input + output + scratch; }
  /// What buffers grow to if they serve both.
  [[nodiscard]] footprint covering(const footprint& other) const {
    return {std::max(input, other.input), std::max(output, other.output),
            std::max(scratch, other.scratch)};
  }
};

/// Puts the payload at the start of `out`, which is as long as `in`. Returns its header, which
/// lacks only its position and seal.
record encode_block(byte_view in, byte_span out, const options& settings, buffer& scratch);

// In these, `offset` is that of the block's header in the input.

/// Throws if this version does not know the method or its variant.
method method_of(const record& block, std::uint64_t offset);

/// What decoding takes. Throws if that is over `limit`, with the block's window or, if that is
/// more, the bytes already `held` for far repeats.
footprint admit_block(const record& block, std::uint64_t offset, std::uint64_t held,
                      std::uint64_t limit);

/// Fills `out` from a block that has neither parts nor far repeats. If it throws, no unverified
/// byte is left there.
void decode_block(const record& block, std::uint64_t offset, byte_view payload, byte_span out,
                  buffer& scratch);

}  // namespace entz
