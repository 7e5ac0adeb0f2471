#include "reference/decoder/huffman.hpp"

#include <algorithm>

namespace entz::reference {
namespace {

unsigned read_unary(input& in, unsigned most) {
  unsigned zeros = 0;
  while (in.bit() == 0) must(++zeros <= most, "a unary number must be in range");
  return zeros;
}

unsigned read_span(input& in) {
  const unsigned width = read_unary(in, 8);
  return (1U << width) + in.field(width);
}

code_lengths read_table(input& in) {
  code_lengths lengths{};
  length_guesser guesser{.by_rows = in.bit() == 1};
  const bool rice = in.bit() == 1;
  int total = 0;
  for (unsigned symbol = -1U; total < 32768;) {
    symbol += read_span(in);
    const unsigned end = symbol + read_span(in);
    must(end <= 256, "a table's symbols must be below 256");
    for (; symbol < end; ++symbol) {
      const int guess = guesser.guess(lengths, symbol);
      int miss = static_cast<int>(read_unary(in, 30));
      if (rice) miss = 2 * miss + static_cast<int>(in.bit());
      const int length = miss % 2 == 0 ? guess - miss / 2 : guess + (miss + 1) / 2;
      must(length >= 1 && length <= 15, "a code length must be 1 to 15");
      lengths[symbol] = length;
      guesser.learn(length);
      total += 1 << (15 - length);
    }
  }
  must(total == 32768, "a code must be complete");
  in.padding();
  return lengths;
}

bytes read_run(input& in, const std::vector<node>& tree, std::size_t index, std::size_t count) {
  const node& here = tree[index];
  bytes out(count);
  if (count == 0) return out;
  if (!here.symbols.empty()) {
    for (std::byte& symbol : out) symbol = here.symbols[in.field(here.width)];
    in.padding();
    return out;
  }
  std::vector<unsigned> bits(count);
  std::size_t ones = 0;
  for (unsigned& bit : bits) {
    bit = in.bit();
    ones += bit;
  }
  in.padding();
  const bytes left = read_run(in, tree, here.left, count - ones);
  const bytes right = read_run(in, tree, here.left + 1, ones);
  for (std::size_t i = 0, l = 0, r = 0; i < count; ++i)
    out[i] = bits[i] == 0 ? left[l++] : right[r++];
  return out;
}

bytes read_coded(input& in, std::size_t size) {
  const std::vector<node> tree = make_tree(read_table(in));
  bytes out;
  while (out.size() < size) {
    const bytes run = read_run(in, tree, 0, std::min<std::size_t>(32768, size - out.size()));
    out.insert(out.end(), run.begin(), run.end());
  }
  return out;
}

bytes read_sparse(input& in, std::size_t size) {
  bytes out(size, in.take(1)[0]);
  const std::uint64_t count = in.varint();
  must(count <= size / 4, "at most a quarter of a sparse segment must be values");
  const bytes gaps = read_segment(in, count, false);
  const bytes values = read_segment(in, count, false);
  for (std::size_t i = 0, place = 0; i < count; ++i) {
    place += std::to_integer<std::size_t>(gaps[i]);
    must(place < size, "gaps and values must fit their segment");
    out[place++] = values[i];
  }
  return out;
}

}  // namespace

std::vector<node> make_tree(const code_lengths& lengths) {
  std::array<bytes, 16 + 6> in_no_leaf;
  for (unsigned symbol = 0; symbol < 256; ++symbol) {
    if (lengths[symbol] != 0)
      in_no_leaf[static_cast<unsigned>(lengths[symbol])].push_back(static_cast<std::byte>(symbol));
  }
  std::vector<node> tree(1);
  for (std::size_t level = 0, next = 0; next < tree.size(); ++level) {
    const std::size_t level_end = tree.size();
    for (unsigned width = 7; width-- > 0;) {
      bytes& symbols = in_no_leaf.at(level + width);
      while (symbols.size() >= 1U << width) {
        const auto rest = symbols.begin() + (1 << width);
        tree.at(next++) = {{symbols.begin(), rest}, width};
        symbols.erase(symbols.begin(), rest);
      }
    }
    for (; next < level_end; ++next) {
      tree[next].left = tree.size();
      tree.resize(tree.size() + 2);
    }
  }
  return tree;
}

bytes read_segment(input& in, std::size_t size, bool may_be_sparse) {
  bytes out;
  if (size == 0) return out;
  const unsigned opening = in.u8();
  must(opening < 8, "a segment's first byte must be below 8");
  if (opening % 4 == 0) {
    const auto raw = in.take(size);
    out.assign(raw.begin(), raw.end());
  } else if (opening % 4 == 1) {
    out.assign(size, in.take(1)[0]);
  } else if (opening % 4 == 2) {
    out = read_coded(in, size);
  } else {
    must(may_be_sparse, "an inner segment must not be sparse");
    out = read_sparse(in, size);
  }
  if (opening >= 4) {
    unsigned sum = 0;
    for (std::byte& value : out) {
      sum += std::to_integer<unsigned>(value);
      value = static_cast<std::byte>(sum % 256);
    }
  }
  return out;
}

bytes read_piece(input& in, std::size_t size) {
  if (size == 0 || input(in).u8() < 0x80) return read_segment(in, size);
  const std::size_t stride = in.u8() - 0x80;
  must(stride == 2 || stride == 4 || stride == 8, "a stride must be 2, 4 or 8");
  bytes out(size);
  for (std::size_t p = 0; p < stride; ++p) {
    const bytes plane = read_segment(in, (size + stride - 1 - p) / stride);
    for (std::size_t i = 0; i < plane.size(); ++i) out[p + i * stride] = plane[i];
  }
  return out;
}

bytes read_huffman(input in, std::size_t size) {
  bytes out;
  while (out.size() < size) {
    const bytes piece = read_piece(in, std::min<std::size_t>(131072, size - out.size()));
    out.insert(out.end(), piece.begin(), piece.end());
  }
  must(in.rest().empty(), "a huffman payload must have no bytes left over");
  return out;
}

}  // namespace entz::reference
