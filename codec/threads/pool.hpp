// Works on blocks in parallel, and hands them back in order. One thread drives it.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "frame/repeats/repeat_block.hpp"

namespace entz {

struct job {
  /// These lie in the stores below, or in the caller's memory.
  byte_view input;
  byte_span output;
  buffer input_store;
  buffer output_store;

  record header;
  /// Of the header in a decoder's input.
  std::uint64_t offset = 0;

  /// With far repeats, these stand in for an encoder's input and for a decoder's output.
  repeats::deduplicated deduplicated;
  repeats::unexpanded unexpanded;
};

/// How many of the threads `asked` for fit in `limit` beside `shared` bytes; at least 1. Asking for
/// 0 asks for as many as the system's own limits on cores and memory allow.
unsigned threads_within(unsigned asked, const footprint& need, std::uint64_t limit,
                        std::uint64_t shared);

/// Threads start only once two jobs wait, so a pool of one thread or for one block starts none.
class ordered_pool {
 public:
  using work = std::function<void(job&, buffer& scratch)>;

  ordered_pool(unsigned threads, work task);
  ordered_pool(const ordered_pool&) = delete;
  ordered_pool& operator=(const ordered_pool&) = delete;
  ~ordered_pool();

  [[nodiscard]] unsigned threads() const { return threads_; }
  /// The jobs submitted and not yet collected.
  [[nodiscard]] std::size_t pending() const { return submitted_ - collected_; }
  [[nodiscard]] bool full() const { return pending() == slots_.size(); }

  /// The job that submit() will start. The pool is not full.
  job& next() { return slot_for(submitted_).task; }
  void submit();
  /// Waits until the oldest job is done.
  void await();
  /// The oldest job, which stays as it is until next() is used; null if it is not done. It waits if
  /// the pool is full or after drain(). Throws what the job threw.
  job* collect();
  /// Makes collect() wait for each job submitted so far.
  void drain() { awaited_ = submitted_; }
  /// Drops all jobs.
  void clear();

 private:
  struct slot {
    job task;
    std::exception_ptr failure;
    bool done = false;
  };
  using lock = std::unique_lock<std::mutex>;

  slot& slot_for(std::uint64_t number) { return slots_[number % slots_.size()]; }
  void notice_fork();
  void start_worker();
  void serve();
  void run_one(lock& held, buffer& scratch);

  unsigned threads_;
  /// The driver takes jobs itself while it waits, unless enough workers need it to feed them.
  unsigned most_workers_;
  work task_;
  std::vector<slot> slots_;
  buffer scratch_;
  std::vector<std::thread> workers_;
  unsigned workers_fork_depth_ = 0;
  /// What jobs throw after a fork(). Made beforehand, since the destructor must not fail.
  std::exception_ptr forked_;
  std::uint64_t collected_ = 0;
  std::uint64_t awaited_ = 0;

  /// Guards what follows, and each slot's `done`.
  std::mutex mutex_;
  std::condition_variable work_ready_;
  std::condition_variable work_done_;
  std::uint64_t submitted_ = 0;
  std::uint64_t started_ = 0;
  bool worker_awake_ = false;
  bool stopping_ = false;
};

}  // namespace entz
