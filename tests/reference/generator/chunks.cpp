// lz chunks. The sequences are drawn first, and the data is whatever they spell.
#include <algorithm>
#include <bit>

#include "reference/generator/writers.hpp"

namespace entz::reference {
namespace {

struct sequence {
  std::size_t literals = 0;
  std::size_t length = 2;
  /// An offset of 0 stands for that of the sequence `back` + 1 before.
  std::size_t offset = 0;
  std::size_t back = 0;
};

/// The lengths of one kind, less what their tokens hold.
struct length_stream {
  std::size_t highest;
  bytes extras{};

  /// Returns the token's part.
  std::size_t add(std::size_t length, output& long_lengths, tally& used) {
    if (length < highest) return length;
    length -= highest;
    extras.push_back(static_cast<std::byte>(std::min<std::size_t>(length, 255)));
    if (length >= 255) {
      const std::size_t before = long_lengths.written.size();
      long_lengths.varint(length - 255);
      used.long_length_sizes.insert(long_lengths.written.size() - before);
    }
    return highest;
  }
};

std::size_t write_offset(output& bits, const sequence& each) {
  if (each.offset == 0) return each.back;
  const std::size_t eighths = (each.offset + 7) / 8;
  const auto width = static_cast<unsigned>(std::bit_width(eighths / 2));
  bits.field(eighths, width);
  return 16 + 8 * width + (each.offset + 7) % 8;
}

void write_chunk(generator& maker, output& out, bytes& data, const std::vector<sequence>& sequences,
                 std::size_t literal_count) {
  tally& used = maker.used;
  out.varint(sequences.size());
  out.varint(literal_count);
  const bytes all_literals = write_piece(maker, out, literal_count);

  std::span<const std::byte> literals = all_literals;
  std::vector<std::size_t> offsets(16, 1);
  bytes tokens;
  bytes codes;
  length_stream literal_lengths{7};
  length_stream match_lengths{31};
  output bits;
  output long_lengths;
  for (const sequence& each : sequences) {
    const std::size_t low = literal_lengths.add(each.literals, long_lengths, used);
    const std::size_t high = match_lengths.add(each.length - 2, long_lengths, used);
    tokens.push_back(static_cast<std::byte>(8 * high + low));
    const std::size_t code = write_offset(bits, each);
    codes.push_back(static_cast<std::byte>(code));
    used.offset_codes.insert(code);

    append(data, literals.first(each.literals));
    literals = literals.subspan(each.literals);
    offsets.push_back(each.offset != 0 ? each.offset : offsets[offsets.size() - 1 - each.back]);
    std::size_t place = data.size();
    data.resize(place + each.length);
    for (; place < data.size(); ++place) data[place] = data[place - offsets.back()];
  }
  append(data, literals);

  for (const bytes* stream : {&tokens, &literal_lengths.extras, &match_lengths.extras, &codes})
    write_segment(maker, out, *stream);
  append(out.written, bits.written);
  append(out.written, long_lengths.written);
}

void write_odd_chunk(generator& maker, output& out, bytes& data, std::size_t size) {
  constexpr std::size_t most_literals = 262144;
  dice& random = maker.random;
  const std::size_t count = random.up_to(65536);
  // Lengths that fit a token, that are near a vector's width, that just need a long length, or any.
  const auto longest = [&](std::size_t highest) {
    const std::array choices = {random.up_to(highest), random.below(70), highest + 255,
                                random.up_to(size)};
    return choices[random.below(choices.size())];
  };
  const std::size_t longest_literals = longest(7);
  const std::size_t longest_match = longest(31);
  const std::size_t recent_share = random.below(5);

  std::vector<sequence> sequences;
  std::size_t place = data.size();
  std::size_t literals = 0;
  while (sequences.size() < count && place + 2 + (place == 0 ? 1 : 0) <= size) {
    sequence each;
    each.literals = std::min({std::max<std::size_t>(random.up_to(longest_literals), place == 0),
                              size - place - 2, most_literals - literals});
    literals += each.literals;
    place += each.literals;
    each.back = random.below(16);
    if (random.below(4) >= recent_share) each.offset = 1 + random.up_to(place - 1);
    each.length += std::min(random.up_to(longest_match), size - place - 2);
    place += each.length;
    sequences.push_back(each);
  }
  literals += random.up_to(std::min(size - place, most_literals - literals));
  if (literals != 0 || !sequences.empty()) write_chunk(maker, out, data, sequences, literals);
}

block block_of(generator& maker, const std::vector<sequence>& sequences, std::size_t literals) {
  output out;
  bytes data;
  write_chunk(maker, out, data, sequences, literals);
  return {0x30, std::move(out.written), std::move(data)};
}

}  // namespace

bytes write_lz(generator& maker, output& out, std::size_t size) {
  bytes data;
  while (data.size() < size) write_odd_chunk(maker, out, data, size);
  return data;
}

block generator::crowded_block(std::size_t sequences, std::size_t literals) {
  std::vector<sequence> all;
  while (all.size() < sequences) all.push_back({1, 2, 1 + random.up_to(3 * all.size())});
  return block_of(*this, all, literals);
}

block generator::far_block(unsigned parity) {
  constexpr std::size_t size = 1 << 26;
  constexpr std::size_t period = 65521;
  std::vector<sequence> sequences = {{period, size - period - 6, period}};
  for (std::size_t code = 16; code < 200; ++code) {
    const std::size_t least = std::size_t{1} << (code - 16) / 8;
    const std::size_t field = random.below(least - least / 64);
    sequences.push_back({0, 40, 8 * (least + field) + code % 8 - 7});
    sequences[0].length -= 40;
  }
  // The widest codes reach from the last bytes of the block to its first.
  for (std::size_t offset = size - 7 + parity; offset < size - 1; offset += 2)
    sequences.push_back({0, 2, offset});
  return block_of(*this, sequences, period);
}

}  // namespace entz::reference
