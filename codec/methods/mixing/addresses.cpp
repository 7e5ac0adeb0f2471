#include "methods/mixing/addresses.hpp"

#include <utility>

namespace entz::mixing {
namespace {

// Swaps each near address, one that fits 28 signed bits, and calls then(its offset). `is_opcode`
// tells the instructions whose RIP-relative operands count.
template <class IsOpcode, class Then>
void swap_each(byte_span code, IsOpcode is_opcode, Then then) {
  // No byte that decides anything here is changed, so both directions find the same addresses.
  unsigned before = 0;
  for (std::size_t next = 0; next + 5 <= code.size();) {
    const unsigned byte = code[next++];
    const bool call = byte == 0xE8;
    const bool operand = is_opcode(before) && (byte & 0xC7) == 5;
    before = byte;
    if (!call && !operand) continue;
    if (static_cast<std::uint8_t>(code[next + 3] + 8) < 16) {
      std::swap(code[next], code[next + 2]);
      then(next);
    }
    next += 4;
  }
}

}  // namespace

void swap_addresses(byte_span code) {
  swap_each(
      code, [](unsigned opcode) { return opcode >> 4 == 8 || opcode == 0xFF; }, [](std::size_t) {});
}

void undo_bcj(byte_span code, std::size_t at) {
  const auto make_relative = [&](std::size_t field) {
    const std::uint32_t distance =
        load<std::uint32_t>(&code[field]) - static_cast<std::uint32_t>(at + field);
    store(&code[field], static_cast<std::int32_t>(distance << 4) >> 4);
  };
  swap_each(
      code, [](unsigned opcode) { return opcode == 0x8B || opcode == 0x8D; }, make_relative);
}

}  // namespace entz::mixing
