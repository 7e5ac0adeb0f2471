#include "transforms/columns/rows.hpp"

namespace entz::columns {
namespace {

/// A longer limit admits longer quoted cells, and lets an unclosed quote swallow more rows.
constexpr std::size_t longest_quotation = 4096;

std::size_t find_byte(byte_view text, std::size_t position, std::uint8_t wanted) {
  if (position >= text.size()) return text.size();
  const void* const found = std::memchr(&text[position], wanted, text.size() - position);
  if (found == nullptr) return text.size();
  return static_cast<std::size_t>(static_cast<const std::uint8_t*>(found) - text.data());
}

}  // namespace

std::size_t skip_quotes(byte_view text, std::size_t position, std::uint8_t separator) {
  const byte_view near = text.first(std::min(text.size(), position + longest_quotation));
  for (std::size_t after = position;;) {
    after = find_byte(near, after + 1, '"') + 1;
    if (after > near.size()) break;
    if (after == text.size()) return after;
    const std::uint8_t next = text[after];
    if (next == separator || next == '\n' || next == '\r') return after;
    if (next != '"' && text[after - 2] != '\\') break;
    if (next != '"') --after;
  }
  return position + 1;
}

row_outline outline_row(byte_view text, std::size_t start, std::uint8_t separator) {
  std::array<std::uint32_t, 2> edges{};
  const std::size_t cells = split_row(text, start, separator, 1, edges.data());
  return {edges[1], cells};
}

std::size_t next_line(byte_view text, std::size_t position) {
  return std::min(find_byte(text, position, '\n') + 1, text.size());
}

}  // namespace entz::columns
