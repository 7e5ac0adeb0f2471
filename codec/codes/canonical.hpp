// The canonical code for a set of lengths. At each depth of its tree the leaves come first, in
// symbol order, and then the inner nodes; so a node's place gives its last bit and its parent.
#pragma once

#include <entz/codes.hpp>

#include "base/bytes.hpp"

namespace entz::codes {

/// Element i counts the codewords of i bits. Element 0 is 0.
using code_shape = std::vector<std::uint32_t>;

/// Refuses lengths that break Kraft's inequality.
code_shape prefix_shape(const code_lengths& lengths);

class canonical_code {
 public:
  explicit canonical_code(code_lengths lengths);

  [[nodiscard]] const code_lengths& lengths() const { return lengths_; }

  /// Calls `set(position, bit)` for each bit of the codeword, last first.
  template <class Set>
  void spell(std::size_t symbol, const Set& set) const {
    std::size_t place = places_[symbol];
    for (std::size_t depth = lengths_[symbol]; depth-- > 0;) {
      set(depth, place % 2 != 0);
      place = shape_[depth] + place / 2;
    }
  }

  /// Reads one codeword, calling `next()` for each bit.
  template <class Next>
  [[nodiscard]] std::uint32_t read(const Next& next) const {
    std::size_t inner = 0;
    // Every inner node is above a leaf, which bounds both the place and the depth.
    for (std::size_t depth = 1, passed = 0; passed + inner < by_length_.size(); ++depth) {
      const std::size_t place = 2 * inner + next();
      if (place < shape_[depth]) return by_length_[passed + place];
      inner = place - shape_[depth];
      passed += shape_[depth];
    }
    throw_corrupt("the bits match no codeword");
  }

 private:
  code_lengths lengths_;
  code_shape shape_;
  std::vector<std::uint32_t> places_;
  std::vector<std::uint32_t> by_length_;
};

}  // namespace entz::codes
