#include "base/buffer.hpp"

#include <algorithm>

#include "base/system.hpp"

namespace entz {

void buffer::grow(std::size_t size, std::size_t kept) {
  if (kept == 0) *this = {};
  // Only whole huge pages can be had, and each ragged end costs hundreds of faults in small ones.
  const std::size_t slack = huge_page_slack(size);
  // The end is made whole only if that adds little, since a long window is many buffers.
  const std::size_t missing = slack != 0 ? -size % huge_page : 0;
  const std::size_t whole = size + (missing <= size / 8 ? missing : 0);
  std::size_t room = whole + slack;
  auto larger = std::make_unique_for_overwrite<std::uint8_t[]>(room);
  void* start = larger.get();
  if (slack != 0) std::align(slack, whole, start, room);
  ask_for_huge_pages(start, whole);
  std::copy_n(start_, kept, static_cast<std::uint8_t*>(start));
  owned_ = std::move(larger);
  start_ = static_cast<std::uint8_t*>(start);
  capacity_ = size;
}

}  // namespace entz
