#include "report.hpp"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace entz::bench {
namespace {

constexpr std::size_t target_text_columns = 5;

table target_table(std::span<const table::value_type> targets) {
  table rows{{"Coder", "Against", "On", "Measure", "Result", "Measured", "Target"}};
  rows.insert(rows.end(), targets.begin(), targets.end());
  return rows;
}

}  // namespace

std::string fixed(double value, int decimals) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

std::string render(const std::string& title, const table& rows, std::size_t text_columns) {
  if (rows.size() == 1) return "";
  std::vector<std::size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::ostringstream text;
  text << "### " << title << "\n\n";
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text << "| " << (i < text_columns ? std::left : std::right)
           << std::setw(static_cast<int>(widths[i])) << row[i] << ' ';
    }
    text << "|\n";
    if (&row != rows.data()) continue;
    for (std::size_t i = 0; i < row.size(); ++i) {
      text << '|' << std::string(widths[i] + 1, '-') << (i < text_columns ? '-' : ':');
    }
    text << "|\n";
  }
  return text.str() + '\n';
}

std::string rounded(double value) { return fixed(value, value < 20 ? 1 : 0); }

std::string amount(std::size_t size) {
  if (size >= 1 << 20) return fixed(static_cast<double>(size) / 0x1p20, 0) + " MiB";
  return std::to_string(size) + " bytes";
}

std::string first_of_each(std::size_t size) {
  return "the first " + amount(size) + " of each file";
}

std::vector<file_group> by_kind(const input_list& files) {
  std::vector<file_group> groups;
  for (const input* const file : files) {
    if (groups.empty() || groups.back().name != file->kind) groups.push_back({file->kind, {}});
    groups.back().files.push_back(file);
  }
  return groups;
}

void report::add(const std::string& title, const table& rows, std::size_t text_columns) {
  const std::string text = render(title, rows, text_columns);
  show_progress("");
  std::cout << text << std::flush;
  figures_ += text;
}

void report::at_most(const std::string& what, double value, double bound, const std::string& unit) {
  judge(what, value <= bound, value, "<= ", bound, unit);
}

void report::at_least(const std::string& what, double value, double bound) {
  judge(what, value >= bound, value, ">= ", bound, "x");
}

void report::judge(const std::string& what, bool met, double value, const char* relation,
                   double bound, const std::string& unit) {
  const int decimals = unit == "x" ? 3 : 1;
  std::vector<std::string> row = subject_;
  row.insert(row.end(), {what, met ? "met" : "MISSED", fixed(value, decimals) + unit,
                         relation + fixed(bound, decimals) + unit});
  add_target(row);
}

void report::end_section(const std::string& name, double seconds) {
  show_progress("");
  std::cout << render("Targets: " + name, target_table(std::span(targets_).subspan(shown_)),
                      target_text_columns)
            << "Section '" << name << "' took " << fixed(seconds, 0) << " s.\n\n"
            << std::flush;
  shown_ = targets_.size();
}

std::string report::tally() const {
  const auto met = std::count_if(targets_.begin(), targets_.end(), [](const auto& row) {
    return row[target_text_columns - 1] == "met";
  });
  return std::to_string(met) + " of " + std::to_string(targets_.size()) + " targets are met.\n\n";
}

std::string report::page() const {
  return tally() + render("Targets", target_table(targets_), target_text_columns) + figures_;
}

}  // namespace entz::bench
