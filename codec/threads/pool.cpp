#include "threads/pool.hpp"

#include <sched.h>

#include <algorithm>
#include <csignal>
#include <utility>

namespace entz {
namespace {

constexpr unsigned max_threads = 256;
/// A thread finds its next block waiting while the driver deals with its last.
constexpr std::size_t slots_a_thread = 2;

unsigned usable_cores() {
#if defined(__linux__)
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0)
    return static_cast<unsigned>(CPU_COUNT(&cores));
#endif
  return std::thread::hardware_concurrency();
}

}  // namespace

unsigned threads_within(unsigned asked, const footprint& need, std::uint64_t limit) {
  const std::uint64_t each = slots_a_thread * (need.input + need.output) + need.scratch;
  const unsigned wanted = std::min(asked != 0 ? asked : usable_cores(), max_threads);
  return std::max(1U, static_cast<unsigned>(std::min<std::uint64_t>(wanted, limit / each)));
}

ordered_pool::ordered_pool(unsigned threads, work task)
    : threads_(threads),
      most_workers_(threads <= 2 ? threads - 1 : threads),
      task_(std::move(task)),
      slots_(threads == 1 ? 1 : slots_a_thread * threads) {}

ordered_pool::~ordered_pool() {
  {
    const lock held(mutex_);
    stopping_ = true;
  }
  work_ready_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ordered_pool::submit() {
  {
    const lock held(mutex_);
    slot_for(submitted_++).done = false;
  }
  work_ready_.notify_one();
  while (pending() > 1 && workers_.size() < std::min<std::size_t>(pending(), most_workers_))
    start_worker();
}

void ordered_pool::await() {
  lock held(mutex_);
  const bool helps = workers_.empty() || most_workers_ < threads_;
  while (!slot_for(collected_).done) {
    if (helps && started_ != submitted_) {
      run_one(held, scratch_);
    } else {
      work_done_.wait(held);
    }
  }
}

job* ordered_pool::collect() {
  if (pending() == 0) return nullptr;
  if (full() || collected_ < awaited_) await();
  slot& oldest = slot_for(collected_);
  if (const lock held(mutex_); !oldest.done) return nullptr;
  ++collected_;
  if (oldest.failure) std::rethrow_exception(oldest.failure);
  return &oldest.task;
}

void ordered_pool::clear() {
  lock held(mutex_);
  submitted_ = started_;
  for (; collected_ != submitted_; ++collected_) {
    work_done_.wait(held, [&] { return slot_for(collected_).done; });
  }
  awaited_ = 0;
}

void ordered_pool::start_worker() {
  // A thread inherits the mask, and the application's signal handlers belong on its own threads.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  try {
    workers_.emplace_back([this] { serve(); });
  } catch (const std::exception&) {
    // The work gets done by those that there are.
    most_workers_ = static_cast<unsigned>(workers_.size());
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (most_workers_ == threads_) scratch_ = {};
}

void ordered_pool::serve() {
  buffer scratch;
  lock held(mutex_);
  for (;;) {
    work_ready_.wait(held, [&] { return stopping_ || started_ != submitted_; });
    if (stopping_) return;
    run_one(held, scratch);
    work_done_.notify_one();
  }
}

void ordered_pool::run_one(lock& held, buffer& scratch) {
  slot& taken = slot_for(started_++);
  held.unlock();
  taken.failure = nullptr;
  try {
    task_(taken.task, scratch);
  } catch (...) {
    taken.failure = std::current_exception();
  }
  held.lock();
  taken.done = true;
}

}  // namespace entz
