// Writes valid blocks and files by taking every choice that the format leaves at random. It knows
// the data of each, so it checks both decoders without relying on either.
#pragma once

#include <cstdint>
#include <set>

#include "reference/decoder.hpp"

namespace entz::reference {

/// The same seed gives the same throws on every machine.
class dice {
 public:
  explicit dice(std::uint64_t seed) : state_(seed) {}

  std::size_t below(std::size_t limit) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return (state_ >> 32) * limit >> 32;
  }
  bool one_in(std::size_t count) { return below(count) == 0; }
  std::byte byte() { return static_cast<std::byte>(below(256)); }
  /// From 0 to `most`. Each order of magnitude is as likely as the next, and `most` is common.
  std::size_t up_to(std::size_t most);

 private:
  std::uint64_t state_;
};

struct block {
  unsigned kind = 0;
  bytes payload;
  bytes data;
};

struct sample_file {
  bytes file;
  bytes data;
};

/// The values that a generator has written in some fields.
struct tally {
  std::set<std::size_t> segment_openings, strides, table_flags, code_lengths, leaf_widths,
      offset_codes, long_length_sizes, mixing_kinds, number_shapes, kinds;
};

struct generator {
  explicit generator(std::uint64_t seed) : random(seed) {}

  /// Its payload may be longer than `size`, which suits a method but not a frame.
  block odd_block(unsigned method, std::size_t size);
  /// Frames of mixed blocks, plain and transformed, of about `largest` bytes at most, with and
  /// without padding.
  sample_file odd_file(std::size_t largest);
  /// An lz block of one chunk with these counts, even if the format forbids them. There must be at
  /// least one literal for each sequence.
  block crowded_block(std::size_t sequences, std::size_t literals);
  /// An lz block of the largest size. The two parities together use every offset code that can be
  /// valid, from 16 up.
  block far_block(unsigned parity);

  dice random;
  tally used;
};

sample_file frame_of(const std::vector<block>& blocks);

}  // namespace entz::reference
