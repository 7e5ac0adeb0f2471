// The two methods that use range codes. The format allows only one code for given symbols, so the
// freedom is in data that the codec would store instead, and in the sections of `mixing`.
#include <algorithm>
#include <string_view>

#include "reference/decoder/arithmetic.hpp"
#include "reference/decoder/mixing.hpp"
#include "reference/generator/range_writer.hpp"

namespace entz::reference {
namespace {

/// Bytes that mean something to a model: words, brackets, lines of bases, calls, and repeats.
bytes odd_history(dice& random, std::size_t size) {
  using namespace std::string_view_literals;
  constexpr std::array alphabets = {"etaETA019 \n([{)]}\1\2\3\x80"sv, "ACGTACGTACGTACGTACGTN\n"sv,
                                    "\n\n+@IA"sv, "\xE8\x83\x8B\x8D\5\x3D\0\7\x08\xF7\xF8\xFF"sv};
  bytes data;
  while (data.size() < size) {
    const std::size_t count = 1 + random.up_to(size - data.size() - 1);
    const std::size_t way = random.below(alphabets.size() + 4);
    const std::size_t distance = 1 + random.below(data.size());
    if (way < alphabets.size()) {
      for (std::size_t i = 0; i < count; ++i)
        data.push_back(static_cast<std::byte>(alphabets[way][random.below(alphabets[way].size())]));
    } else if (way % 2 == 0 && !data.empty()) {
      for (std::size_t i = 0; i < count; ++i) data.push_back(data[data.size() - distance]);
    } else {
      append(data, odd_data(random, count));
    }
  }
  return data;
}

void write_section_list(generator& maker, output& out, std::size_t size) {
  dice& random = maker.random;
  const auto lag = [&] { return 1 + random.up_to(random.one_in(4) ? (1 << 24) - 1 : 40); };
  const std::size_t longest = random.one_in(2) ? size : 1 + random.up_to(size);
  for (std::size_t offset = 0, latest_width = 1; offset < size;) {
    using enum section_kind;
    const auto kind = random.one_in(4) ? numbers : static_cast<section_kind>(random.below(8));
    const std::size_t width_bits = kind == numbers ? random.below(4) : 0;
    const std::size_t width = kind == again ? latest_width : 1U << width_bits;
    const std::size_t length =
        (1 + random.up_to(std::min(longest, size - offset) - 1)) / width * width;
    if (length == 0 || (kind == copy && offset == 0)) continue;

    out.varint(8 * (length - 1) + static_cast<std::size_t>(kind));
    maker.used.mixing_kinds.insert(static_cast<std::size_t>(kind));
    if (kind == stored) append(out.written, odd_history(random, length));
    if (kind == copy) out.varint(1 + random.up_to(offset - 1));
    if (kind == records) out.varint(lag());
    if (kind == numbers) {
      const std::size_t noise = random.one_in(2) ? 0 : random.below(2 * width);
      const std::size_t shape = 8 * noise + 4 * random.below(2) + width_bits;
      maker.used.number_shapes.insert(shape % 8);
      out.varint(shape);
      out.varint(width == 1 || random.one_in(3) ? 0 : random.up_to(width == 8 ? 2047 : 255));
      out.varint(lag());
      out.varint(lag());
    }
    if (kind <= numbers) latest_width = width;
    offset += length;
  }
}

}  // namespace

bytes write_arithmetic(dice& random, output& out, std::size_t size, unsigned variant) {
  bytes data = odd_data(random, size);
  std::array<range_writer, 4> codes;
  run_nibble_model(size, variant, [&](const wanted_nibble& wanted) {
    const auto byte = std::to_integer<unsigned>(data[wanted.offset]);
    return codes[wanted.code].nibble(wanted, wanted.low ? byte % 16 : byte / 16);
  });
  const std::vector<std::size_t> order = codes_in_payload(size, variant);
  for (const std::size_t k : order) {
    const bytes code = codes[k].finish();
    if (k != order.back()) out.varint(code.size());
    append(out.written, code);
  }
  return data;
}

bytes write_mixing(generator& maker, output& out, std::size_t size, unsigned variant) {
  output list;
  write_section_list(maker, list, size);
  append(out.written, list.written);
  input listed(list.written);
  const bytes history = odd_history(maker.random, size);
  range_writer code;
  std::size_t count = 0;
  bytes data = run_mixing_model(read_section_list(listed, size), variant, [&](unsigned p) {
    const unsigned value = std::to_integer<unsigned>(history[count / 8]) >> (7 - count % 8) & 1;
    ++count;
    return code.bit(p, value);
  });
  if (count != 0) append(out.written, code.finish());
  return data;
}

}  // namespace entz::reference
