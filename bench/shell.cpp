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
  const auto time = [&](const std::string& script) {
    // Freeing the last output's pages is no part of the next run.
    std::filesystem::remove(folder / "out");
    return seconds_of([&] { must_run(folder, script); });
  };
  std::vector<double> best(scripts.size(), HUGE_VAL);
  double shell = HUGE_VAL;
  for (; rounds > 0; --rounds) {
    shell = std::min(shell, time(":"));
    for (std::size_t i = 0; i < scripts.size(); ++i) best[i] = std::min(best[i], time(scripts[i]));
  }
  // On a busy machine the empty script can be the slower.
  for (double& each : best) each = std::max(each - shell, each / 2);
  return best;
}

}  // namespace entz::bench
