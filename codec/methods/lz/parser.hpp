// What the parsers share. Each turns a block into sequences, one stretch of it after another.
#pragma once

#include "entropy/histogram.hpp"
#include "methods/common_bytes.hpp"
#include "methods/extent.hpp"
#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// A shorter extent or end of an extent joins its neighbour, since tables of its own would not pay.
inline constexpr std::size_t least_stretch_size = 256;

/// The last bytes of a block are not hashed, so that a hash may load this many.
inline constexpr std::size_t parser_lookahead = 16;

struct parse_job {
  byte_view block;
  /// Matches start in [start, end); the last may run on.
  std::size_t start, end;
  /// What a literal is expected to cost (see cost_scale). Dearer matches are passed over.
  unsigned literal_cost;
  content kind;
  sequence* out;

  [[nodiscard]] byte_view bytes() const { return block.subspan(start, end - start); }
};

/// Hashes the first `bytes` at a position, up to 8. The top bits of a hash are the best.
class hasher {
 public:
  explicit hasher(unsigned bytes) : factor_(0x9E3779B185EBCA87 << (64 - 8 * bytes)) {}

  std::uint64_t operator()(const std::uint8_t* place) const {
    return load<std::uint64_t>(place) * factor_;
  }

 private:
  std::uint64_t factor_;
};

/// How many bytes from `here` on, up to `end`, equal those `offset` before.
inline std::size_t match_length(const std::uint8_t* here, std::size_t offset,
                                const std::uint8_t* end) {
  return common_prefix(here, here - offset, static_cast<std::size_t>(end - here));
}

/// The same for the bytes before `here`, of which at most `most` are compared.
inline std::size_t match_length_back(const std::uint8_t* here, std::size_t offset,
                                     std::size_t most) {
  return common_suffix(here, here - offset, most);
}

}  // namespace entz::lz
