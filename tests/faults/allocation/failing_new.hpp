// Makes operator new fail on demand, and counts what it has handed out.
#pragma once

namespace entz::test {

/// The allocation after the next `count` throws std::bad_alloc, on whichever thread makes it.
void fail_allocation_after(long count);
/// Cancels that, and returns whether it had happened.
bool allocation_failed();
/// The allocations not yet freed.
long live_allocations();

}  // namespace entz::test
