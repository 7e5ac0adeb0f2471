#include "reference/decoder/lz.hpp"

#include "reference/decoder/huffman.hpp"

namespace entz::reference {
namespace {

std::vector<std::size_t> read_offsets(input& in, const bytes& codes) {
  std::vector<std::size_t> offsets;
  for (const std::byte code : codes) {
    const auto c = std::to_integer<unsigned>(code);
    must(c < 208, "an offset code must be below 208");
    if (c < 16) {
      offsets.push_back(c < offsets.size() ? offsets[offsets.size() - (c + 1)] : 1);
    } else {
      const unsigned width = (c - 16) / 8;
      offsets.push_back(8 * ((1U << width) + in.field(width)) + c % 8 - 7);
    }
  }
  in.padding();
  return offsets;
}

/// What a length gains when its part of the token is at its highest.
std::size_t read_more_length(input& extras, input& long_lengths) {
  const std::size_t extra = extras.u8();
  if (extra < 255) return extra;
  const std::uint64_t more = long_lengths.varint();
  must(more <= 1 << 26, "a long length must fit a block");
  return extra + more;
}

void read_chunk(input& in, bytes& out, std::size_t size) {
  const std::size_t left = size - out.size();
  const std::uint64_t s = in.varint();
  must(s <= 65536 && s <= left / 2, "a chunk's sequences must be few enough");
  const std::uint64_t l = in.varint();
  must(l <= 262144 && l <= left, "a chunk's literals must be few enough");
  must(s != 0 || l != 0, "a chunk must not be empty");

  const bytes literal_bytes = read_piece(in, l);
  const bytes tokens = read_segment(in, s);
  std::size_t long_literals = 0;
  std::size_t long_matches = 0;
  for (const std::byte token : tokens) {
    if (std::to_integer<unsigned>(token) % 8 == 7) ++long_literals;
    if (std::to_integer<unsigned>(token) / 8 == 31) ++long_matches;
  }
  const bytes literal_extra_bytes = read_segment(in, long_literals);
  const bytes match_extra_bytes = read_segment(in, long_matches);
  const std::vector<std::size_t> offsets = read_offsets(in, read_segment(in, s));

  input literals(literal_bytes);
  input literal_extras(literal_extra_bytes);
  input match_extras(match_extra_bytes);
  const auto append_literals = [&](std::size_t count) {
    const auto taken = literals.take(count);
    must(count <= size - out.size(), "literals must fit the block");
    out.insert(out.end(), taken.begin(), taken.end());
  };
  for (std::size_t i = 0; i < s; ++i) {
    const auto token = std::to_integer<std::size_t>(tokens[i]);
    append_literals(token % 8 + (token % 8 == 7 ? read_more_length(literal_extras, in) : 0));
    std::size_t length = 2 + token / 8 + (token / 8 == 31 ? read_more_length(match_extras, in) : 0);
    must(offsets[i] <= out.size(), "a match must start within the block");
    must(length <= size - out.size(), "a match must fit the block");
    for (; length > 0; --length) out.push_back(out[out.size() - offsets[i]]);
  }
  append_literals(literals.rest().size());
}

}  // namespace

bytes read_lz(input in, std::size_t size) {
  bytes out;
  while (out.size() < size) read_chunk(in, out, size);
  must(in.rest().empty(), "an lz payload must have no bytes left over");
  return out;
}

}  // namespace entz::reference
