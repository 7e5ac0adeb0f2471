// What the benchmark runs, and what it finds.
#pragma once

#include <map>
#include <set>

#include "coder.hpp"

namespace entz::bench {

struct input {
  std::string name;
  std::vector<std::byte> bytes;

  [[nodiscard]] view first(std::size_t size) const {
    return view(bytes).first(std::min(size, bytes.size()));
  }
};

struct plan {
  std::vector<input> inputs;
  /// The names of the coders to run.
  std::set<std::string> chosen;
  /// The slow coders see only this much of each input.
  std::size_t slow_limit = 8 << 20;
  /// If not 0, replaces each heat's own count.
  unsigned rounds = 0;
};

/// The first `each` bytes of every input, one after another.
std::vector<std::byte> blend(const std::vector<input>& inputs, std::size_t each);

/// One coder on one input: the packed size as a share of the original, and bytes a second.
struct result {
  double size = 0;
  double encode = 0;
  double decode = 0;
};

using measure = double result::*;

/// Each coder's results, one for each input.
using results = std::map<std::string, std::vector<result>>;

double geometric_mean(const std::vector<result>& values, measure which);

/// A streaming round trip: seconds in all, and the bytes of memory that the greedier side took.
struct footprint {
  double seconds = 0;
  double peak = 0;
};

struct findings {
  /// All but the slow coders, if they cannot have whole inputs.
  results whole;
  /// The starts of the inputs, for the slow coders and the chart. Empty if `whole` has it all.
  results starts;
  /// All inputs as one, for the coders on two threads and their peers.
  results joined;
  /// By message size.
  std::map<std::size_t, results> small;
  std::map<std::string, footprint> once;
  std::map<std::string, footprint> tenfold;

  /// The results that put all levels side by side.
  [[nodiscard]] const results& overview() const { return starts.empty() ? whole : starts; }
};

void measure_files(const plan& wanted, const std::vector<coder>& coders, findings& found);
void measure_joined(const plan& wanted, const std::vector<coder>& coders, findings& found);
void measure_small(const plan& wanted, const std::vector<coder>& coders, findings& found);
/// Run it first: memory that this process has used and freed would hide a child's growth.
void measure_memory(const plan& wanted, findings& found);

}  // namespace entz::bench
