// Runs work once for each allocation in it, making that one fail.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <new>

#include "faults/allocation/failing_new.hpp"

namespace entz::test {

enum class ending { right, out_of_memory, wrong };

/// `work` may report running out of memory only when that is so, and may never leak.
inline void starve(const std::function<ending()>& work) {
  ASSERT_EQ(work(), ending::right);
  int reports = 0;
  for (long spared = 0;; ++spared) {
    const long held = live_allocations();
    ending end = ending::out_of_memory;
    fail_allocation_after(spared);
    try {
      end = work();
    } catch (const std::bad_alloc&) {
      // The way of the C++ classes and of Boost, and of the test's own containers.
    }
    const bool starved = allocation_failed();
    ASSERT_EQ(live_allocations(), held) << spared;
    ASSERT_TRUE(end == ending::right || (starved && end == ending::out_of_memory)) << spared;
    if (!starved) break;
    reports += end == ending::out_of_memory ? 1 : 0;
  }
  EXPECT_GT(reports, 3);
}

}  // namespace entz::test
