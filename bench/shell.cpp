#include "shell.hpp"

#include <cmath>

namespace entz::bench {

std::string must_run(const test::temp_folder& folder, const std::string& script) {
  show_progress(script);
  const test::outcome done = folder.run(script);
  if (done.status != 0) throw std::runtime_error("'" + script + "' failed: " + done.out + done.err);
  return done.out;
}

std::vector<double> best_times(const test::temp_folder& folder,
                               const std::vector<std::string>& scripts, unsigned rounds) {
  std::vector<double> best(scripts.size(), HUGE_VAL);
  for (; rounds > 0; --rounds) {
    for (std::size_t i = 0; i < scripts.size(); ++i) {
      // Freeing the last output's pages is no part of the next run.
      std::filesystem::remove(folder / "out");
      best[i] = std::min(best[i], seconds_of([&] { must_run(folder, scripts[i]); }));
    }
  }
  return best;
}

}  // namespace entz::bench
