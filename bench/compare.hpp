// Sets coders beside their peers: as tables, and as targets.
#pragma once

#include "report.hpp"

namespace entz::bench {

/// Ratios to a peer, as geometric means but for the worst file's size; 0 where there is no target.
struct goal {
  double size = 0;
  double worst_size = 0;
  double encode = 0;
  double decode = 0;
};

struct comparison {
  const results& found;
  report& out;

  /// Does nothing unless both ran on all of the files.
  void judge(const std::string& coder, const std::string& peer, const file_group& group,
             const goal& aim) const;

  /// A row for each of `coders` that ran on the group, with its ratios to its peer.
  void tabulate(const std::vector<coder>& coders, const file_group& group,
                const std::string& scope) const;

  /// The same file by file, for the terminal only.
  void print_files(const std::vector<coder>& coders, const input_list& files) const;
};

}  // namespace entz::bench
