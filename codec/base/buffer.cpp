#include "base/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace entz {
namespace {

/// Hash tables and matches jump about, and in small pages most jumps would miss the TLB.
void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t page = 2 << 20;
  if (std::align(page, page, start, size) != nullptr)
    madvise(start, size / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace

void buffer::grow(std::size_t size, std::size_t kept) {
  if (kept == 0) *this = {};
  auto larger = std::make_unique_for_overwrite<std::uint8_t[]>(size);
  ask_for_huge_pages(larger.get(), size);
  std::copy_n(data_.get(), kept, larger.get());
  data_ = std::move(larger);
  capacity_ = size;
}

}  // namespace entz
