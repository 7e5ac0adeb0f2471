#include "report.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace entz::bench {
namespace {

std::string percent(double share) { return fixed(100 * share, 1); }

/// With one decimal only where it matters.
std::string rounded(double value) { return fixed(value, value < 20 ? 1 : 0); }

std::string megabytes(double speed) { return rounded(speed / 1e6); }

/// A row for each coder, with a column for each input and one for their mean.
table by_input(const plan& wanted, const std::vector<coder>& coders, const results& found,
               measure which, std::string (*format)(double)) {
  table rows{{"Coder"}};
  for (const input& file : wanted.inputs) rows[0].push_back(file.name);
  rows[0].emplace_back("Mean");
  for (const coder& unit : coders) {
    if (!found.contains(unit.name)) continue;
    auto& row = rows.emplace_back(1, unit.name);
    for (const result& one : found.at(unit.name)) row.push_back(format(one.*which));
    row.push_back(format(geometric_mean(found.at(unit.name), which)));
  }
  return rows;
}

std::string report_files(const plan& wanted, const std::vector<coder>& coders, const results& found,
                         const std::string& scope) {
  table rows = by_input(wanted, coders, found, &result::size, percent);
  rows[0].insert(rows[0].end(), {"Encode", "Decode"});
  for (auto& row : std::span(rows).subspan(1)) {
    for (const measure which : {&result::encode, &result::decode})
      row.push_back(megabytes(geometric_mean(found.at(row[0]), which)));
  }
  return render("Size in % and mean speed in MB/s, " + scope, rows);
}

std::string report_small(const findings& found) {
  table rows{{"Bytes", "Coder", "Size %", "Encode us", "Decode us"}};
  for (const auto& [size, all] : found.small) {
    const double scale = 1e6 * static_cast<double>(size);
    for (const auto& [name, values] : all) {
      rows.push_back({std::to_string(size), name, percent(geometric_mean(values, &result::size)),
                      rounded(scale / geometric_mean(values, &result::encode)),
                      rounded(scale / geometric_mean(values, &result::decode))});
    }
  }
  return render("Small messages, one call each", rows, 2);
}

std::string report_memory(const findings& found) {
  table rows{{"Coder", "MiB"}};
  for (const auto& [name, cost] : found.once) rows.push_back({name, fixed(cost.peak / 0x1p20, 1)});
  return render("Peak memory of a stream", rows);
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

std::string overview_scope(const plan& wanted, const findings& found) {
  if (found.starts.empty()) return "whole inputs";
  const std::size_t size = wanted.slow_limit;
  const std::string amount =
      size % (1 << 20) == 0 ? std::to_string(size >> 20) + " MiB" : std::to_string(size) + " bytes";
  return "the first " + amount + " of each input";
}

std::string report_speeds(const plan& wanted, const std::vector<coder>& coders,
                          const findings& found) {
  const auto section = [&](const std::string& title, measure which) {
    return render(title + " in MB/s, " + overview_scope(wanted, found),
                  by_input(wanted, coders, found.overview(), which, megabytes));
  };
  return section("Encoding", &result::encode) + section("Decoding", &result::decode);
}

std::string report_figures(const plan& wanted, const std::vector<coder>& coders,
                           const findings& found) {
  return report_files(wanted, coders, found.whole, "whole inputs") +
         report_files(wanted, coders, found.starts, overview_scope(wanted, found)) +
         report_small(found) + report_memory(found);
}

}  // namespace entz::bench
