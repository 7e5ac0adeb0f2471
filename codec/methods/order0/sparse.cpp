#include "methods/order0/sparse.hpp"

#include <algorithm>

namespace entz {
namespace {

constexpr std::size_t group_size = 64;

/// Bit n is set if byte n of the group is not `common`.
std::uint64_t others_mask(byte_view group, std::uint8_t common) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  constexpr std::uint64_t low_seven = 0x7F * each_byte;
  constexpr std::uint64_t gather_top_bits = 0x0002040810204081;
  std::uint64_t mask = 0;
  if (group.size() < group_size) {
    for (std::size_t i = group.size(); i-- > 0;) mask = 2 * mask + (group[i] != common ? 1 : 0);
    return mask;
  }
  for (std::size_t i = 0; i < group_size; i += 8) {
    const std::uint64_t changes = load<std::uint64_t>(&group[i]) ^ common * each_byte;
    // Adding 0x7F carries into the top bit of each byte that is not 0; the product packs those
    // bits.
    const std::uint64_t top_bits = (((changes & low_seven) + low_seven) | changes) & ~low_seven;
    mask |= top_bits * gather_top_bits >> 56 << i;
  }
  return mask;
}

}  // namespace

std::size_t list_others(byte_view bytes, std::uint8_t common, std::size_t most, std::uint8_t* gaps,
                        std::uint8_t* others) {
  std::size_t count = 0;
  std::size_t gap_start = 0;
  // Invariant: the lists cover the bytes before gap_start, and those from there to `start` are
  // common and at most 255.
  for (std::size_t start = 0; start < bytes.size() && count <= most; start += group_size) {
    std::uint64_t mask =
        others_mask(bytes.subspan(start, std::min(group_size, bytes.size() - start)), common);
    // The last place that the open gap can reach is listed, unless an earlier one is.
    const std::size_t reach = gap_start + 255 - start;
    if (reach < std::min(group_size, bytes.size() - start) && mask << (63 - reach) == 0)
      mask |= std::uint64_t{1} << reach;
    for (; mask != 0; mask &= mask - 1) {
      const std::size_t place = start + static_cast<std::size_t>(std::countr_zero(mask));
      gaps[count] = static_cast<std::uint8_t>(place - gap_start);
      others[count++] = bytes[place];
      gap_start = place + 1;
    }
  }
  return std::min(count, most + 1);
}

void place_others(byte_view gaps, const std::uint8_t* others, std::uint8_t common, byte_span out) {
  std::ranges::fill(out, common);
  std::size_t place = 0;
  for (const std::uint8_t gap : gaps) {
    place += gap;
    if (place >= out.size()) throw_corrupt("a sparse segment's gaps run past its end");
    out[place++] = *others++;
  }
}

}  // namespace entz
