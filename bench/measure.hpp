// What a run is asked for, and the timing of coders in memory.
#pragma once

#include <chrono>
#include <map>

#include "corpus.hpp"

namespace entz::bench {

struct plan {
  std::vector<input> inputs;
  std::vector<coder> coders;
  /// The names of the coders to run; empty for all.
  std::set<std::string> chosen;
  /// How much of each input the quick coders see, and the unit for inputs that are made up.
  std::size_t limit = 32 << 20;
  /// The same for the optimal parser and its peers, and for the runs that have every coder.
  std::size_t extreme_limit = 16 << 20;
  std::size_t slow_limit = 3 << 20;
  /// If not 0, replaces each heat's own count.
  unsigned rounds = 0;

  [[nodiscard]] bool wants(const std::string& coder) const {
    return chosen.empty() || chosen.contains(coder);
  }
  [[nodiscard]] unsigned rounds_or(unsigned usual) const { return rounds != 0 ? rounds : usual; }
  [[nodiscard]] input_list of_kinds(const std::set<std::string>& kinds) const;
  /// All but the kinds "repeats" and "lines", which have sections of their own.
  [[nodiscard]] input_list ordinary() const;
};

/// One coder on one input: the packed size as a share of the original, and bytes a second.
struct result {
  double size = 0;
  double encode = 0;
  double decode = 0;
};

using measure = double result::*;

class results {
 public:
  void add(const std::string& coder, const input* file, result found) {
    all_[{coder, file}] = found;
  }
  [[nodiscard]] const result& at(const std::string& coder, const input* file) const {
    return all_.at({coder, file});
  }
  /// Whether there are such files, and the coder ran on each.
  [[nodiscard]] bool has(const std::string& coder, const input_list& files) const;
  /// The geometric mean.
  [[nodiscard]] double mean(const std::string& coder, const input_list& files, measure which) const;

 private:
  std::map<std::pair<std::string, const input*>, result> all_;
};

/// Coders that take turns, so that a drift in the machine's speed touches all alike. Each keeps the
/// best of the same number of rounds.
struct heat {
  std::vector<std::string> names;
  unsigned encode_rounds = 1;
  unsigned decode_rounds = 1;
};

/// Runs each heat on the first `limit` bytes of each file.
void race(const plan& wanted, const std::vector<heat>& heats, const input_list& files,
          std::size_t limit, results& found);
/// Runs a heat on parts of `file` that are all of one size, with a call for each.
void race(const plan& wanted, const heat& rules, const input& file,
          const std::vector<view>& messages, results& found);

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return std::max(taken.count(), 1e-9);
}

/// Says on a terminal what is running.
void show_progress(const std::string& text);

}  // namespace entz::bench
