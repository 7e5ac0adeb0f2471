// Works on jobs in parallel, and hands them back in order. One thread drives it.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "base/buffer.hpp"

namespace entz {

/// A thread finds its next job waiting while the driver deals with its last.
inline constexpr std::size_t slots_a_thread = 2;

/// A job is known by its slot, below slot_count(). Threads start only once two jobs wait, so a pool
/// of one thread or for one job starts none.
class ordered_pool {
 public:
  using work = std::function<void(std::size_t slot, buffer& scratch)>;
  /// Tells of a slot whose worker a fork() left behind, half way through it.
  using loss = std::function<void(std::size_t slot)>;

  static std::size_t slot_count(unsigned threads) {
    return threads == 1 ? 1 : slots_a_thread * threads;
  }

  ordered_pool(unsigned threads, work task, loss lose);
  ordered_pool(const ordered_pool&) = delete;
  ordered_pool& operator=(const ordered_pool&) = delete;
  ~ordered_pool();

  [[nodiscard]] unsigned threads() const { return threads_; }
  /// The jobs submitted and not yet collected.
  [[nodiscard]] std::size_t pending() const { return submitted_ - collected_; }
  [[nodiscard]] bool full() const { return pending() == slots_.size(); }

  /// The slot that submit() will start. The pool is not full.
  [[nodiscard]] std::size_t next_slot() const { return submitted_ % slots_.size(); }
  void submit();
  /// Whether a job is better run here than submitted: this is the only thread, or the workers have
  /// others waiting and this thread shares their work.
  [[nodiscard]] bool has_time();
  /// Like submit(), but the job is done on return, so it may use memory that is only lent.
  void run_here();
  /// The oldest job, if it is done. It waits if the pool is full or after drain(). Throws what the
  /// job threw.
  std::optional<std::size_t> collect_slot();
  /// Makes collect_slot() wait for each job submitted so far.
  void drain() { awaited_ = submitted_; }
  /// Drops all jobs.
  void clear();

 private:
  struct slot {
    std::exception_ptr failure;
    bool taken = false;
    bool done = false;
  };
  using lock = std::unique_lock<std::mutex>;

  slot& slot_for(std::uint64_t number) { return slots_[number % slots_.size()]; }
  /// Waits until the oldest job is done.
  void await();
  void notice_fork();
  void start_worker();
  void serve();
  void run_oldest(lock& held, buffer& scratch);
  void run(std::size_t place, lock& held, buffer& scratch);

  unsigned threads_;
  /// The driver takes jobs itself while it waits, unless enough workers need it to feed them.
  unsigned most_workers_;
  work task_;
  loss lose_;
  std::vector<slot> slots_;
  buffer scratch_;
  std::vector<std::thread> workers_;
  unsigned workers_fork_depth_ = 0;
  /// What jobs throw after a fork(). Made beforehand, since the destructor must not fail.
  std::exception_ptr forked_;
  std::uint64_t collected_ = 0;
  std::uint64_t awaited_ = 0;

  /// Guards what follows, and each slot's `taken` and `done`.
  std::mutex mutex_;
  std::condition_variable work_ready_;
  std::condition_variable work_done_;
  std::uint64_t submitted_ = 0;
  /// The oldest job that no thread has taken.
  std::uint64_t started_ = 0;
  bool worker_awake_ = false;
  bool stopping_ = false;
};

}  // namespace entz
