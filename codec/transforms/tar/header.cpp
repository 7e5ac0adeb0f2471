#include "transforms/tar/header.hpp"

#include <array>

namespace entz::tar {
namespace {

constexpr std::size_t size_at = 124;
constexpr std::size_t size_width = 12;
constexpr std::size_t checksum_width = 8;

/// Skips spaces, then reads digits up to the first byte that is not one.
std::uint64_t read_octal(const std::uint8_t* field, std::size_t width) {
  const std::uint8_t* const end = field + width;
  while (field != end && *field == ' ') ++field;
  std::uint64_t value = 0;
  for (; field != end && *field >= '0' && *field <= '7'; ++field) value = value * 8 + (*field & 7U);
  return value;
}

/// The checksum's own field counts as spaces.
unsigned sum_of(const std::uint8_t* header) {
  // Eight bytes at a time, in four lanes of 16 bits that 128 bytes each cannot overflow.
  constexpr std::uint64_t even_bytes = 0x00FF00FF00FF00FF;
  std::uint64_t lanes = 0;
  for (std::size_t at = 0; at < record_size; at += 8) {
    const auto word = load<std::uint64_t>(header + at);
    lanes += (word & even_bytes) + (word >> 8 & even_bytes);
  }
  unsigned sum = checksum_width * ' ';
  for (; lanes != 0; lanes >>= 16) sum += lanes & 0xFFFF;
  for (std::size_t at = 0; at < checksum_width; ++at) sum -= header[checksum_at + at];
  return sum;
}

std::array<std::uint8_t, checksum_digits> usual_checksum(const std::uint8_t* header) {
  std::array<std::uint8_t, checksum_digits> digits{};
  unsigned sum = sum_of(header);
  for (std::size_t at = checksum_digits; at-- > 0; sum /= 8)
    digits[at] = static_cast<std::uint8_t>('0' + sum % 8);
  return digits;
}

}  // namespace

bool is_header(const std::uint8_t* header) {
  const std::uint64_t stated = read_octal(header + checksum_at, checksum_width);
  if (stated == 0) return false;
  const unsigned sum = sum_of(header);
  if (stated == sum) return true;
  // Some old programs summed signed bytes.
  const auto high = std::count_if(header, header + record_size, [](auto b) { return b >= 0x80; });
  return stated + 256 * static_cast<std::uint64_t>(high) == sum;
}

bool has_usual_checksum(const std::uint8_t* header) {
  return std::memcmp(header + checksum_at, usual_checksum(header).data(), checksum_digits) == 0;
}

void put_checksum(std::uint8_t* header) {
  std::memcpy(header + checksum_at, usual_checksum(header).data(), checksum_digits);
}

std::uint64_t padded_size(const std::uint8_t* header) {
  return divide_up(read_octal(header + size_at, size_width), record_size) * record_size;
}

}  // namespace entz::tar
