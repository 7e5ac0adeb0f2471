// The range coder behind <entz/arithmetic.hpp>. It sees 64 bits of the interval at a time and keeps
// the range above 2^56, so a 32-bit total loses under 2^-24 of it to rounding.
#include <entz/arithmetic.hpp>

#include "base/bytes.hpp"
#include "codes/arguments.hpp"

namespace entz {
namespace {

constexpr unsigned top_byte = 56;
constexpr std::uint64_t least_range = std::uint64_t{1} << top_byte;

std::uint64_t point_width(std::uint64_t range, std::uint64_t total) {
  if (total == 0 || total > UINT32_MAX) codes::refuse("a model's total must be 1 to 2^32 - 1");
  return range / total;
}

void check_share(share part, std::uint64_t total) {
  if (part.size == 0) codes::refuse("the model gives a symbol no share");
  if (std::uint64_t{part.start} + part.size > total) {
    codes::refuse("the model gives a symbol a share outside its total");
  }
}

struct ending {
  std::uint64_t gap;
  std::size_t bytes;
};

/// Finds the widest binary interval inside this one, `gap` above its start.
ending shortest_ending(std::uint64_t low, std::uint64_t range) {
  for (unsigned bits = 1;; ++bits) {
    const std::uint64_t width = std::uint64_t{1} << (64 - bits);
    const std::uint64_t gap = -low % width;
    if (gap + width <= range) return {gap, divide_up(bits, 8)};
  }
}

}  // namespace

void arithmetic_encoder::raise(std::uint64_t amount) {
  low_ += amount;
  bool carry = low_ < amount;
  // The interval stays below 1, so a carry stops at or before the first byte.
  for (auto digit = out_.rbegin(); carry; ++digit) {
    *digit = static_cast<std::byte>(std::to_integer<unsigned>(*digit) + 1);
    carry = *digit == std::byte{0};
  }
}

void arithmetic_encoder::shift() {
  out_.push_back(static_cast<std::byte>(low_ >> top_byte));
  low_ <<= 8;
}

void arithmetic_encoder::narrow(share part, std::uint64_t total) {
  const std::uint64_t width = point_width(range_, total);
  check_share(part, total);
  raise(width * part.start);
  for (range_ = width * part.size; range_ < least_range; range_ <<= 8) shift();
}

std::vector<std::byte> arithmetic_encoder::finish() {
  const ending last = shortest_ending(low_, range_);
  raise(last.gap);
  for (std::size_t i = 0; i < last.bytes; ++i) shift();
  return std::exchange(*this, {}).out_;
}

arithmetic_decoder::arithmetic_decoder(std::span<const std::byte> in) : in_(in) {
  while (position_ < sizeof offset_) shift();
}

void arithmetic_decoder::shift() {
  const bool known = position_ < in_.size();
  offset_ = offset_ << 8 | (known ? std::to_integer<unsigned>(in_[position_]) : 0);
  unknown_ = unknown_ << 8 | (known ? 0 : 0xFF);
  low_ <<= 8;
  ++position_;
}

std::uint32_t arithmetic_decoder::point(std::uint64_t total) const {
  const std::uint64_t found = offset_ / point_width(range_, total);
  if (found >= total) throw_corrupt("the input lies outside every symbol's share");
  return static_cast<std::uint32_t>(found);
}

void arithmetic_decoder::narrow(share part, std::uint64_t total) {
  const std::uint64_t width = point_width(range_, total);
  check_share(part, total);
  const std::uint64_t offset = offset_ - width * part.start;
  const std::uint64_t range = width * part.size;
  if (offset >= range) codes::refuse("the model's symbol_at() and share_of() disagree");
  if (unknown_ >= range - offset) throw error(errc::truncated, "the message ends early");
  low_ += width * part.start;
  offset_ = offset;
  for (range_ = range; range_ < least_range; range_ <<= 8) shift();
}

std::size_t arithmetic_decoder::used() const {
  return position_ - sizeof offset_ + shortest_ending(low_, range_).bytes;
}

}  // namespace entz
