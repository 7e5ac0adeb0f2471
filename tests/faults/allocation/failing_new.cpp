#include "faults/allocation/failing_new.hpp"

#include <atomic>
#include <climits>
#include <cstdlib>
#include <new>

namespace {

std::atomic<long> countdown = LONG_MAX;
std::atomic<long> live = 0;

}  // namespace

void entz::test::fail_allocation_after(long count) { countdown = count; }
bool entz::test::allocation_failed() { return countdown.exchange(LONG_MAX) < 0; }
long entz::test::live_allocations() { return live; }

// A sanitizer brings its own of every form, so each is replaced here, not only the basic two.

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  void* const memory = countdown-- != 0 ? std::malloc(size != 0 ? size : 1) : nullptr;
  live += memory != nullptr ? 1 : 0;
  return memory;
}

void* operator new(std::size_t size) {
  if (void* const memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
  live -= memory != nullptr ? 1 : 0;
  std::free(memory);
}

void* operator new[](std::size_t size) { return operator new(size); }
void operator delete[](void* memory) noexcept { operator delete(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
void operator delete[](void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
