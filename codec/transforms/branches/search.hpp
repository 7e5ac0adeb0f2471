// Finds a run of machine code by sampling, for any instruction set.
//
// A Machine has:
//   unit               the bytes that each instruction's offset is a multiple of
//   phase(cell)        if cell_size bytes look like its code, their first instruction's offset
//                      modulo `unit`; otherwise not_code
//   is_site(at)        whether a branch that its filter converts starts there
//   count(window, address, tally)   shows the tally each branch in the window
// The first two read up to `reach` bytes from the last place that they test.
#pragma once

#include <array>
#include <utility>

#include "base/prefetch.hpp"
#include "transforms/transform.hpp"

namespace entz::branches {

inline constexpr std::size_t cell_size = 256;
inline constexpr std::size_t window_size = 1024;
inline constexpr std::size_t reach = 8;
inline constexpr std::size_t not_code = SIZE_MAX;

/// Measures a filter's gain: lz pays less for a target that it has seen, in whichever form.
class target_tally {
 public:
  void add(std::uint32_t relative, std::uint32_t absolute) {
    gain_ += seen(absolutes_, absolute) - seen(relatives_, relative);
  }

  /// Calls that are not linked yet, or copies of one function, make it negative.
  [[nodiscard]] int gain() const { return gain_; }

 private:
  static constexpr unsigned hash_bits = 10;
  using table = std::array<std::uint32_t, 1 << hash_bits>;

  static int seen(table& values, std::uint32_t value) {
    return std::exchange(values[value * 0x9E3779B1 >> (32 - hash_bits)], value) == value ? 1 : 0;
  }

  table relatives_{};
  table absolutes_{};
  int gain_ = 0;
};

template <class Machine>
class code_search {
 public:
  explicit code_search(byte_view bytes) : bytes_(bytes) {}

  [[nodiscard]] region first_region() {
    for (std::size_t probe = 0; fits(probe); probe += probe_step) {
      prefetch(bytes_, probe + 4 * probe_step, cell_size + 64);
      phase_ = Machine::phase(&bytes_[probe]);
      if (phase_ == not_code) continue;
      const std::size_t start = start_before(probe);
      const std::size_t end = end_after(probe);
      const region found = {start, end - start};
      if (found.size >= least_size && gains(bytes_.subspan(found.start, found.size))) return found;
      floor_ = end;
      probe = std::max(probe, end / cell_size * cell_size);
    }
    return {};
  }

 private:
  /// What searching other data costs, against the least program that is sure to be found. It is an
  /// odd number of cells, so that probes do not all fall on one place in pages or tar records.
  static constexpr std::size_t probe_step = 33 * cell_size;
  /// Code goes on across this much that does not look like it: tables, or arithmetic with no calls.
  /// The allowance grows with the run, so that a large program stays whole and small ones apart.
  static constexpr std::size_t shortest_gap = 14 << 10;
  static constexpr std::size_t longest_gap = 64 << 10;
  /// Likewise, when walking back from a probe to the start.
  static constexpr std::size_t longest_lead = 4 << 10;
  /// Within a run, one cell is tested in this many bytes.
  static constexpr std::size_t walk_step = 8 * cell_size;
  /// A smaller region repeats too few targets to gain.
  static constexpr std::size_t least_size = 4 << 10;
  /// The gain is measured on about this many windows, and must beat what chance would give.
  static constexpr std::size_t most_windows = 8;
  static constexpr int least_gain = 4;

  [[nodiscard]] bool fits(std::size_t cell) const {
    return cell + cell_size + reach <= bytes_.size();
  }

  [[nodiscard]] bool is_code(std::size_t cell) const {
    return fits(cell) && Machine::phase(&bytes_[cell]) == phase_;
  }

  /// Targets count from a region's start, so copies of a program stay alike only if content alone
  /// fixes it: it is the first branch that opens a cell of code.
  [[nodiscard]] std::size_t start_before(std::size_t first) const {
    for (std::size_t cell = first; cell >= floor_ + cell_size && first - cell < longest_lead;) {
      cell -= cell_size;
      if (is_code(cell)) first = cell;
    }
    const std::size_t from = first >= floor_ + cell_size ? first - cell_size : first;
    for (std::size_t at = from + phase_; at < first + cell_size && fits(at); at += Machine::unit) {
      if (Machine::is_site(&bytes_[at]) && Machine::phase(&bytes_[at]) == 0) return at;
    }
    return first + phase_;
  }

  [[nodiscard]] std::size_t end_after(std::size_t last) const {
    const std::size_t first = last;
    for (std::size_t cell = last + walk_step; fits(cell); cell += walk_step) {
      if (cell - last > std::clamp((last - first) / 8, shortest_gap, longest_gap)) break;
      if (is_code(cell)) last = cell;
    }
    for (std::size_t cell = last + cell_size, end = last + walk_step; cell < end;
         cell += cell_size) {
      if (is_code(cell)) last = cell;
    }
    return fits(last + cell_size) ? last + cell_size : bytes_.size();
  }

  static bool gains(byte_view code) {
    const std::size_t step =
        std::max(code.size() / most_windows / window_size, std::size_t{1}) * window_size;
    target_tally tally;
    for (std::size_t at = 0; at < code.size(); at += step)
      Machine::count(code.subspan(at, std::min(window_size, code.size() - at)), at, tally);
    return tally.gain() >= least_gain;
  }

  byte_view bytes_;
  /// Where the last rejected run ended, so that no byte is walked over twice.
  std::size_t floor_ = 0;
  std::size_t phase_ = 0;
};

}  // namespace entz::branches
