#include "threads/pool.hpp"

#include <entz/error.hpp>

#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <memory>
#include <utility>

namespace entz {
namespace {

/// How many fork() calls lie between this process and the first to start a worker.
unsigned fork_depth() {
  static unsigned depth = 0;
  [[maybe_unused]] static const int once = pthread_atfork(nullptr, nullptr, [] { ++depth; });
  return depth;
}

/// Puts a fresh object in the place of one that is not safe to destroy.
template <class Object>
void abandon(Object& object) {
  std::construct_at(&object);
}

/// How long a thread stays awake for what it waits for: about two of level 1's blocks. Waking a
/// thread for each of those would cost a good part of the work, and schedulers tend to put a thread
/// that sleeps so often on the core of the one that wakes it. Longer only burns time.
constexpr std::chrono::microseconds time_awake{200};

/// Polls `done` for that time at most. It yields meanwhile, so a busy machine loses little.
template <class Done>
void stay_awake(std::unique_lock<std::mutex>& held, Done done) {
  const auto end = std::chrono::steady_clock::now() + time_awake;
  while (!done() && std::chrono::steady_clock::now() < end) {
    held.unlock();
    std::this_thread::yield();
    held.lock();
  }
}

}  // namespace

ordered_pool::ordered_pool(unsigned threads, work task, loss lose)
    : threads_(threads),
      most_workers_(threads <= 2 ? threads - 1 : threads),
      task_(std::move(task)),
      lose_(std::move(lose)),
      slots_(slot_count(threads)) {}

ordered_pool::~ordered_pool() {
  notice_fork();
  {
    const lock held(mutex_);
    stopping_ = true;
  }
  work_ready_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ordered_pool::submit() {
  notice_fork();
  {
    const lock held(mutex_);
    slot_for(submitted_++) = {};
  }
  work_ready_.notify_one();
  while (pending() > 1 && workers_.size() < std::min<std::size_t>(pending(), most_workers_))
    start_worker();
}

bool ordered_pool::has_time() {
  if (threads_ == 1) return true;
  notice_fork();
  if (workers_.empty() || most_workers_ == threads_) return false;
  // With only one job waiting, a worker would run dry before this thread had fed it again.
  constexpr unsigned enough = 2;
  const lock held(mutex_);
  unsigned waiting = 0;
  for (std::uint64_t number = started_; number != submitted_; ++number)
    waiting += slot_for(number).taken ? 0U : 1U;
  return waiting >= enough;
}

void ordered_pool::run_here() {
  lock held(mutex_);
  const std::size_t place = submitted_++ % slots_.size();
  slots_[place] = {};
  run(place, held, scratch_);
}

void ordered_pool::await() {
  notice_fork();
  lock held(mutex_);
  const bool helps = workers_.empty() || most_workers_ < threads_;
  const auto oldest_done = [&] { return slot_for(collected_).done; };
  while (!oldest_done()) {
    if (helps && started_ != submitted_) {
      run_oldest(held, scratch_);
    } else {
      stay_awake(held, oldest_done);
      work_done_.wait(held, oldest_done);
    }
  }
}

std::optional<std::size_t> ordered_pool::collect_slot() {
  if (pending() == 0) return std::nullopt;
  notice_fork();
  if (full() || collected_ < awaited_) await();
  slot& oldest = slot_for(collected_);
  if (const lock held(mutex_); !oldest.done) return std::nullopt;
  const std::size_t place = collected_++ % slots_.size();
  if (oldest.failure) std::rethrow_exception(oldest.failure);
  return place;
}

void ordered_pool::clear() {
  notice_fork();
  lock held(mutex_);
  started_ = submitted_;
  for (; collected_ != submitted_; ++collected_) {
    const slot& oldest = slot_for(collected_);
    work_done_.wait(held, [&] { return oldest.done || !oldest.taken; });
  }
  awaited_ = 0;
}

/// The child of a fork() has none of the workers. They may have held the lock, waited on the
/// conditions or been half way through a job, so all of those are left behind.
void ordered_pool::notice_fork() {
  if (workers_.empty() || workers_fork_depth_ == fork_depth()) return;
  for (std::thread& worker : workers_) abandon(worker);
  workers_.clear();
  abandon(mutex_);
  abandon(work_ready_);
  abandon(work_done_);
  worker_awake_ = false;
  // Even a finished job fails, so that what the child sees does not depend on timing.
  for (std::uint64_t number = collected_; number != submitted_; ++number) {
    slot& lost = slot_for(number);
    if (!lost.done) {
      abandon(lost);
      lose_(number % slots_.size());
    }
    lost.done = true;
    lost.failure = forked_;
  }
  started_ = submitted_;
}

void ordered_pool::start_worker() {
  workers_fork_depth_ = fork_depth();
  // A thread inherits the mask, and the application's signal handlers belong on its own threads.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  try {
    if (!forked_) {
      forked_ = std::make_exception_ptr(
          error(errc::bad_option, "fork() left this stream's blocks with the parent; reset() it"));
    }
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
  const auto needed = [&] { return stopping_ || started_ != submitted_; };
  for (;;) {
    // One is enough to take the next job, and more would only fight over the lock.
    if (!std::exchange(worker_awake_, true)) {
      stay_awake(held, needed);
      worker_awake_ = false;
    }
    work_ready_.wait(held, needed);
    if (stopping_) return;
    run_oldest(held, scratch);
    work_done_.notify_one();
  }
}

void ordered_pool::run_oldest(lock& held, buffer& scratch) {
  run(started_ % slots_.size(), held, scratch);
}

void ordered_pool::run(std::size_t place, lock& held, buffer& scratch) {
  slot& own = slots_[place];
  own.taken = true;
  while (started_ != submitted_ && slot_for(started_).taken) ++started_;
  held.unlock();
  try {
    task_(place, scratch);
  } catch (...) {
    own.failure = std::current_exception();
  }
  held.lock();
  own.done = true;
}

}  // namespace entz
