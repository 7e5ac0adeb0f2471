// Blocks of any method, and the frames and files around them.
#include <algorithm>
#include <bit>

#include "reference/generator/frames.hpp"
#include "reference/generator/transforms.hpp"

namespace entz::reference {
namespace {

constexpr unsigned methods = 5;

}  // namespace

std::size_t dice::up_to(std::size_t most) {
  if (one_in(8)) return most;
  const std::size_t scale = std::size_t{1} << below(std::bit_width(most) + 1U);
  return below(std::min(scale, most + 1));
}

sample_file frame_of(const std::vector<block>& blocks) {
  frame_writer frame(1);
  for (const block& each : blocks) frame.put_block(each);
  return frame.finish();
}

block generator::odd_block(unsigned method, std::size_t size) {
  output out;
  bytes data;
  const auto variant = static_cast<unsigned>(method == 2 || method == 4 ? random.below(6) : 0);
  switch (method) {
    case 1:
      data = write_huffman(*this, out, size);
      break;
    case 2:
      data = write_arithmetic(random, out, size, variant);
      break;
    case 3:
      data = write_lz(*this, out, size);
      break;
    case 4:
      data = write_mixing(*this, out, size, variant);
      break;
    default:
      out.written = data = odd_data(random, size);
  }
  return {16 * method + variant, std::move(out.written), std::move(data)};
}

sample_file generator::odd_file(std::size_t largest) {
  sample_file all;
  do {
    std::vector<block> blocks;
    for (const std::size_t count = random.up_to(20); blocks.size() < count;) {
      const auto method = static_cast<unsigned>(random.below(methods + 1));
      const std::size_t size = 1 + random.up_to(largest - 1);
      block next = method < methods ? odd_block(method, size) : odd_transformed(*this, size);
      if (next.payload.size() > next.data.size()) continue;
      used.kinds.insert(method < methods ? next.kind : next.kind & 0xF0);
      blocks.push_back(std::move(next));
    }
    const sample_file frame = frame_of(blocks);
    append(all.data, frame.data);
    append(all.file, frame.file);
    all.file.resize(all.file.size() + random.up_to(600));
  } while (random.one_in(2));
  return all;
}

}  // namespace entz::reference
