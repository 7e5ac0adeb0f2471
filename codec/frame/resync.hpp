// Finds the records that survive in damaged input, and tells those of its own frames from those of
// entz files that merely lie inside its blocks.
#pragma once

#include <vector>

#include "frame/walk.hpp"

namespace entz {

/// Records whose headers follow on from one another. A block of parts ends a run, since only its
/// parts can tell how long it is.
struct record_run {
  /// Where the headers say that their frame starts. If bytes were lost, it may be before the input.
  std::int64_t start = 0;
  position first;
  record last;
  /// Whether it belongs to the same frame as the run before.
  bool continues = false;

  [[nodiscard]] std::uint64_t offset_of(const position& at) const {
    return static_cast<std::uint64_t>(start) + at.frame;
  }
  [[nodiscard]] std::uint64_t end() const { return offset_of(last.after()); }
};

/// In the order of the input. Only headers are read, so a run's blocks may still be damaged.
std::vector<record_run> surviving_runs(const source& input, std::uint64_t memory_limit);

}  // namespace entz
