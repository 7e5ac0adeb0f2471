// Findings as Markdown, aligned so that it also reads in a terminal, and as a chart.
#pragma once

#include "measure.hpp"

namespace entz::bench {

using table = std::vector<std::vector<std::string>>;

/// Where the aim is equality, a target allows this much for the noise in one timing.
inline constexpr double timing_noise = 0.1;

std::string fixed(double value, int decimals);
/// With a decimal only where it matters.
std::string rounded(double value);
std::string amount(std::size_t size);
std::string first_of_each(std::size_t size);
/// The first row is the heading. Columns after the first `text_columns` are set to the right.
std::string render(const std::string& title, const table& rows, std::size_t text_columns = 1);

struct file_group {
  std::string name;
  input_list files;
};

std::vector<file_group> by_kind(const input_list& files);

/// Prints tables as they come, and keeps them and the verdicts on the targets for the page.
class report {
 public:
  void add(const std::string& title, const table& rows, std::size_t text_columns = 1);

  /// Names what the next targets measure.
  void about(const std::string& coder, const std::string& peer, const std::string& data) {
    subject_ = {coder, peer, data};
  }
  void at_most(const std::string& what, double value, double bound, const std::string& unit = "x");
  void at_least(const std::string& what, double value, double bound);
  /// A whole row, as another run printed it.
  void add_target(const std::vector<std::string>& row) { targets_.push_back(row); }

  /// Prints the targets since the last call.
  void end_section(const std::string& name, double seconds);
  [[nodiscard]] std::string tally() const;
  [[nodiscard]] std::string page() const;

  /// An SVG picture, if a section drew one.
  std::string chart;

 private:
  void judge(const std::string& what, bool met, double value, const char* relation, double bound,
             const std::string& unit);

  std::vector<std::string> subject_;
  table targets_;
  std::size_t shown_ = 0;
  std::string figures_;
};

/// Size against encoding and decoding speed, for each kind.
std::string draw_chart(const plan& wanted, const results& found, const std::string& scope);

}  // namespace entz::bench
