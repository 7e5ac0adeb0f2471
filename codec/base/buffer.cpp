#include "base/buffer.hpp"

#include <algorithm>

#include "base/system.hpp"

namespace entz {

void buffer::grow(std::size_t size, std::size_t kept) {
  if (kept == 0) *this = {};
  auto larger = std::make_unique_for_overwrite<std::uint8_t[]>(size);
  ask_for_huge_pages(larger.get(), size);
  std::copy_n(data_.get(), kept, larger.get());
  data_ = std::move(larger);
  capacity_ = size;
}

}  // namespace entz
