// What the codec asks of the operating system beyond POSIX. Every call that only Linux has is in
// system.cpp; elsewhere the answers fall back on what POSIX and C++ tell.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace entz {

/// The cores that the process may run on and has the quota to keep busy; at least 1.
unsigned usable_cores();

/// How many threads that each allocate `each` bytes fit under the cgroup's memory limit and the
/// process's limits on data and address space. It can be 0. `shared` bytes are yet to be allocated.
std::uint64_t threads_that_fit(std::uint64_t each, std::uint64_t shared);

inline constexpr std::size_t huge_page = 2 << 20;

/// A hint for memory that is read at random, where small pages would mostly miss the TLB.
void ask_for_huge_pages(void* start, std::size_t size);

/// The address space to add to `size` bytes so that they can start on a huge page. It is 0 if they
/// would not fill one, or if address space is limited.
std::size_t huge_page_slack(std::size_t size);

struct cgroup_limits {
  std::uint64_t cores = UINT64_MAX;
  std::uint64_t memory = UINT64_MAX;
};

/// The tightest limits, v1 or v2, on a process's cgroups and their ancestors. `process` is its
/// folder in /proc.
cgroup_limits read_cgroup_limits(const std::string& process);

}  // namespace entz
