#include "transforms/tar/header.hpp"

namespace entz::tar {
namespace {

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

void put_octal(std::uint8_t* field, std::size_t digits, std::uint64_t value) {
  for (; digits > 0; value /= 8) field[--digits] = static_cast<std::uint8_t>('0' + value % 8);
}

bool holds_octal(const std::uint8_t* field, std::size_t digits, std::uint64_t value) {
  for (; digits > 0 && field[digits - 1] == '0' + value % 8; value /= 8) --digits;
  return digits == 0 && value == 0;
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

std::uint64_t member_size(const std::uint8_t* header) {
  return read_octal(header + size_at, size_width);
}

void put_numbers(std::uint8_t* header, std::uint64_t size) {
  put_octal(header + size_at, size_digits, size);
  put_octal(header + checksum_at, checksum_digits, sum_of(header));
}

bool has_usual_numbers(const std::uint8_t* header) {
  return holds_octal(header + size_at, size_digits, member_size(header)) &&
         holds_octal(header + checksum_at, checksum_digits, sum_of(header));
}

}  // namespace entz::tar
