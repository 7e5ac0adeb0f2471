#include "frame/resync.hpp"

#include <algorithm>

#include "frame/faults.hpp"

namespace entz {
namespace {

class header_scanner {
 public:
  explicit header_scanner(const source& input) : input_(input), room_(64 << 10) {}

  /// Moves `offset`, which only ever rises, to the next valid header.
  std::optional<record> find(std::uint64_t& offset) {
    for (; offset < input_.size; ++offset) {
      const std::uint64_t end = start_ + window_.size();
      if (offset + max_header_size > end && end < input_.size) {
        start_ = offset;
        window_ = read_at(input_, offset, room_);
      }
      const byte_view bytes = window_.subspan(offset - start_);
      record header;
      if (is_sealed(bytes) && !data_fault_in([&] { header = parse_header(bytes, offset); }))
        return header;
    }
    return std::nullopt;
  }

 private:
  const source& input_;
  std::vector<std::uint8_t> room_;
  std::uint64_t start_ = 0;
  byte_view window_;
};

/// A run, and what those after it say about it.
struct candidate : record_run {
  /// A later run claims a frame that starts before this one's, and so surrounds it.
  bool surrounded = false;
  /// The last header of the frames that follow on from this one without a gap.
  std::uint64_t reach = 0;
  /// Those frames end where the input does.
  bool ends_input = false;
};

std::vector<candidate> find_runs(const source& input, std::uint64_t memory_limit) {
  std::vector<candidate> runs;
  header_scanner scanner(input);
  std::uint64_t offset = 0;
  while (const std::optional<record> first = scanner.find(offset)) {
    record_run run{static_cast<std::int64_t>(offset - first->at.frame), first->at, *first};
    for (record next; !run.last.is_end() && !run.last.has_parts(); run.last = next) {
      if (data_fault_in([&] { next = read_header(input, run.end()); }) ||
          next.at != run.last.after())
        break;
    }
    // The last payload may have lost bytes, so the search goes on inside it.
    offset = run.offset_of(run.last.at) + run.last.header_size;
    // A forged offset would otherwise ask for exabytes of zeros.
    if (run.first.decoded / max_expansion > input.size) continue;
    require_memory("a list of the intact parts", 4 * sizeof(candidate) * runs.size(), memory_limit);
    runs.push_back({run});
  }
  return runs;
}

void look_ahead(const source& input, std::vector<candidate>& runs) {
  std::int64_t earliest = INT64_MAX;
  const candidate* later = nullptr;
  for (auto run = runs.rbegin(); run != runs.rend(); later = &*run++) {
    run->surrounded = earliest < run->start;
    earliest = std::min(earliest, run->start);
    run->reach = run->offset_of(run->last.at);
    if (run->last.has_parts() && later != nullptr && later->start == run->start) {
      run->reach = later->reach;
      run->ends_input = later->ends_input;
    }
    if (!run->last.is_end()) continue;
    const std::uint64_t next = skip_zeros(input, run->end());
    run->ends_input = next == input.size;
    if (later != nullptr && later->start == static_cast<std::int64_t>(next)) {
      run->reach = later->reach;
      run->ends_input = later->ends_input;
    }
  }
}

/// Whether `run` lies in the last payload of `open`. If it goes on past where that should end, the
/// payload was cut short and another file appended.
bool is_payload_of(const record_run& open, const candidate& run, std::uint64_t input_size) {
  return run.reach < open.end() && !(run.ends_input && open.end() > input_size);
}

bool clashes(const record_run& before, const record_run& run) {
  return !before.last.is_end() && !before.last.has_parts() &&
         clashes(run.first, before.last.after());
}

}  // namespace

std::vector<record_run> surviving_runs(const source& input, std::uint64_t memory_limit) {
  std::vector<candidate> runs = find_runs(input, memory_limit);
  look_ahead(input, runs);

  std::vector<record_run> kept;
  // The end of the last whole frame. No file inside a later block can start at or before it.
  std::int64_t floor = 0;
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    const record_run* const open =
        !kept.empty() && !kept.back().last.is_end() ? &kept.back() : nullptr;
    if (open != nullptr && clashes(*open, *run) && run + 1 != runs.end() && clashes(*run, run[1]))
      continue;
    const bool in_step = open != nullptr && run->start == open->start;
    const bool inner =
        run->surrounded || (open != nullptr && is_payload_of(*open, *run, input.size));
    if (inner && !in_step && run->start > floor) continue;
    // A frame that seems to start within the open one is the same frame, shifted by a cut or a
    // patch.
    run->continues =
        open != nullptr && run->start < static_cast<std::int64_t>(open->offset_of(open->last.at));
    kept.push_back(*run);
    if (run->last.is_end()) floor = static_cast<std::int64_t>(run->end());
  }
  return kept;
}

}  // namespace entz
