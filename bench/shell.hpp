// Timing of real commands, on files in the page cache.
#pragma once

#include "measure.hpp"
#include "support/process.hpp"

namespace entz::bench {

/// Returns the script's output, or throws with its errors.
std::string must_run(const test::temp_folder& folder, const std::string& script);

/// The scripts take turns, and each keeps its best time in seconds, less that of the shell itself.
std::vector<double> best_times(const test::temp_folder& folder,
                               const std::vector<std::string>& scripts, unsigned rounds);

}  // namespace entz::bench
