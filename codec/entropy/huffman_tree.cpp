#include "entropy/huffman_tree.hpp"

#include "base/bits.hpp"

namespace entz {

huffman_tree::huffman_tree(const byte_lengths& lengths) {
  // Row n lists the symbols of length n, and is read on by whole leaves.
  std::array<std::array<std::uint8_t, 256 + kernel_step>, max_code_length + 1> by_length;
  std::array<unsigned, max_code_length + max_field_width + 1> listed{};
  for (unsigned group = 0; group < 256; group += 8) {
    if (load<std::uint64_t>(&lengths[group]) == 0) continue;
    for (unsigned symbol = group; symbol < group + 8; ++symbol) {
      by_length[lengths[symbol]][listed[lengths[symbol]]++] = static_cast<std::uint8_t>(symbol);
    }
  }
  listed[0] = 0;

  // In each level the leaves come first, the widest leading, and the rest are inner nodes. A length
  // gives its widest leaves first, which are the shallowest, so its symbols are used up in order.
  std::array<unsigned, max_code_length + max_field_width + 1> placed{};
  unsigned next = 0;
  for (unsigned depth = 0, end = 1; next < end; ++depth) {
    for (unsigned width = max_field_width + 1; width-- > 0;) {
      const unsigned length = depth + width;
      for (; listed[length] - placed[length] >= 1U << width; placed[length] += 1U << width) {
        nodes[next++] = {static_cast<std::uint8_t>(symbol_count), static_cast<std::uint8_t>(width),
                         0};
        std::memcpy(&symbols[symbol_count], &by_length[length][placed[length]], kernel_step);
        symbol_count += 1U << width;
      }
    }
    for (const unsigned level_end = end; next < level_end; end += 2) {
      nodes[next++] = {0, 1, static_cast<std::uint16_t>(end)};
    }
  }
  while (next-- > 0) {
    if (nodes[next].children != 0) nodes[next].first_rank = nodes[nodes[next].children].first_rank;
  }
}

}  // namespace entz
