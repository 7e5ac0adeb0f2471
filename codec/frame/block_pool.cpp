#include "frame/block_pool.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "base/system.hpp"

namespace entz {
namespace {

constexpr unsigned max_threads = 256;
/// From this size, a store's faults in small pages take longer than clearing a huge page does.
constexpr std::size_t least_shared_store = 256 << 10;

}  // namespace

unsigned threads_within(unsigned asked, const footprint& need, std::uint64_t limit,
                        std::uint64_t shared) {
  const std::uint64_t each = slots_a_thread * (need.input + need.output) + need.scratch;
  const std::uint64_t wanted = std::min(asked != 0 ? asked : usable_cores(), max_threads);
  std::uint64_t count = std::min(wanted, (limit - std::min(limit, shared)) / each);
  if (asked == 0 && count > 1) count = std::min(count, threads_that_fit(each, shared));
  return std::max(1U, static_cast<unsigned>(count));
}

block_pool::block_pool(unsigned threads, std::function<void(job&, buffer& scratch)> task)
    : block_stores{std::vector<job>(slot_count(threads)), {}, {}},
      ordered_pool(
          threads,
          [this, task = std::move(task)](std::size_t place, buffer& scratch) {
            task(jobs[place], scratch);
          },
          // What the worker left may not be safe to destroy.
          [this](std::size_t place) { std::construct_at(&jobs[place]); }) {}

job* block_pool::collect() {
  const std::optional<std::size_t> place = collect_slot();
  return place ? &jobs[*place] : nullptr;
}

/// Each new page costs a fault, which in a virtual machine can take longer than coding the page. So
/// a store gets all that it may need at once, in huge pages. What it never touches costs only
/// address space.
byte_span block_pool::room(buffer& store, std::size_t size, std::size_t most, std::size_t kept) {
  if (size <= store.capacity()) return store.first(size);
  if (huge_page_slack(most) != 0) return store.first(most, kept).first(size);
  if (threads() > 1 && most >= least_shared_store && store.capacity() < least_shared_store &&
      huge_page_slack(huge_page) != 0) {
    buffer share = share_of_page(most);
    std::copy_n(store.first(kept).begin(), kept, share.first(kept).begin());
    store = std::move(share);
  }
  return store.first(size, kept);
}

buffer block_pool::share_of_page(std::size_t size) {
  // Two threads must not write to one cache line.
  size = divide_up(size, arena::alignment) * arena::alignment;
  if (size > spare.size()) spare = pages.emplace_back().first(huge_page);
  buffer share(spare.first(size));
  spare = spare.subspan(size);
  return share;
}

}  // namespace entz
