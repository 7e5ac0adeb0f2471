// The index and the end record. Both follow from a frame's block headers alone, so the encoder
// writes them and the decoder checks them with the same code.
#pragma once

#include <vector>

#include "frame/record.hpp"

namespace entz {

/// The positions of some of a frame's blocks, in order. The first block's is not among them.
using block_index = std::vector<position>;

/// Follows a frame block by block, in bounded memory.
class frame_ledger {
 public:
  /// Where the next record stands.
  [[nodiscard]] const position& next() const { return next_; }
  [[nodiscard]] const block_index& index() const { return index_; }

  /// `block` is sealed, and stands at next().
  void add(const record& block);

  /// The record that ends the frame here, with its index and trailer.
  [[nodiscard]] std::vector<std::uint8_t> end_record() const;

 private:
  position next_;
  block_index index_;
};

/// Throws unless `found`, at `offset`, equals the start of `expected`, which is of an end record.
void require_end_bytes(byte_view found, byte_view expected, std::uint64_t offset);

/// Reads the payload of the record `end`, or throws errc::corrupt.
block_index parse_index(byte_view payload, const record& end);

}  // namespace entz
