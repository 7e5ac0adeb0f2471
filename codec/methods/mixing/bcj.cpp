#include "methods/mixing/bcj.hpp"

#include <algorithm>

namespace entz::mixing {
namespace {

void filter_displacement(std::uint8_t* field, std::uint32_t position, direction way) {
  if (static_cast<std::uint8_t>(field[3] + 8) >= 16) return;
  if (way == direction::undo) std::swap(field[0], field[2]);
  const std::uint32_t sum =
      load<std::uint32_t>(field) + (way == direction::undo ? -position : position);
  store(field, static_cast<std::int32_t>(sum << 4) >> 4);
  if (way == direction::apply) std::swap(field[0], field[2]);
}

}  // namespace

// No byte that decides anything here is changed, so both directions find the same fields.
void filter_x86(byte_span code, std::size_t at, direction way) {
  unsigned before = 0;
  for (std::size_t next = 0; next + 5 <= code.size();) {
    const unsigned byte = code[next++];
    const bool call = byte == 0xE8;
    const bool address = (before == 0x8B || before == 0x8D) && (byte & 0xC7) == 5;
    before = byte;
    if (!call && !address) continue;
    filter_displacement(&code[next], static_cast<std::uint32_t>(at + next), way);
    next += 4;
  }
}

}  // namespace entz::mixing
