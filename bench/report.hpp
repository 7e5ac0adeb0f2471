// Findings as Markdown, aligned so that it also reads in a terminal, and as a chart.
#pragma once

#include "measure.hpp"

namespace entz::bench {

using table = std::vector<std::vector<std::string>>;

std::string fixed(double value, int decimals);
/// The first row is the heading. Columns after the first `text_columns` are set to the right.
std::string render(const std::string& title, const table& rows, std::size_t text_columns = 1);

/// Adds the peers that the chosen coders' targets name.
void choose_peers(std::set<std::string>& chosen);
std::string report_targets(const plan& wanted, const findings& found);
/// Input by input; more than the page needs.
std::string report_speeds(const plan& wanted, const std::vector<coder>& coders,
                          const findings& found);
std::string report_figures(const plan& wanted, const std::vector<coder>& coders,
                           const findings& found);
/// Says which bytes findings::overview() was measured on.
std::string overview_scope(const plan& wanted, const findings& found);

/// An SVG picture of size against encoding and decoding speed.
std::string draw_chart(const std::vector<coder>& coders, const results& found,
                       const std::string& scope);

}  // namespace entz::bench
