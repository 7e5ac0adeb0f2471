// The blocks that a state machine has in work, with their memory.
#pragma once

#include "frame/repeats/repeat_block.hpp"
#include "threads/pool.hpp"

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

/// What must outlast the pool's threads, and so is a base of its own.
struct block_stores {
  std::vector<job> jobs;
  /// Huge pages that short stores share, and what is left of the last.
  std::vector<buffer> pages;
  byte_span spare;
};

class block_pool : private block_stores, public ordered_pool {
 public:
  block_pool(unsigned threads, std::function<void(job&, buffer& scratch)> task);

  /// The job that submit() will start. The pool is not full.
  job& next() { return jobs[next_slot()]; }
  /// The job of collect_slot(), or null. It stays as it is until next() is used.
  job* collect();

  /// Does store.first(size, kept) for a store of next(), which may later have to hold `most`.
  byte_span room(buffer& store, std::size_t size, std::size_t most, std::size_t kept = 0);

 private:
  buffer share_of_page(std::size_t size);
};

}  // namespace entz
