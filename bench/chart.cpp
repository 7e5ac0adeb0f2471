// Draws size against speed: for each kind, one panel for encoding and one for decoding.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "report.hpp"

namespace entz::bench {
namespace {

constexpr double page_width = 1240, heading_height = 100, row_height = 470;
constexpr double plot_width = 540, plot_height = 380;
constexpr double label_size = 13;

struct point {
  double x, y;
};

struct box {
  point centre;
  double width, height;

  [[nodiscard]] double overlap(const box& other) const {
    const double across = (width + other.width) / 2 - std::abs(centre.x - other.centre.x);
    const double down = (height + other.height) / 2 - std::abs(centre.y - other.centre.y);
    return std::clamp(across, 0.0, std::min(width, other.width)) *
           std::clamp(down, 0.0, std::min(height, other.height));
  }
};

struct mark {
  const coder* unit;
  point at;
};

bool ours(const coder& unit) { return unit.family.starts_with("entz"); }

const char* colour(const coder& unit) {
  if (unit.family == "zstd") return "#1f66b0";
  if (unit.family == "entz") return "#d1351b";
  return ours(unit) ? "#b96a00" : "#555b63";
}

void text(std::ostream& svg, point at, const std::string& words, const std::string& style = "") {
  svg << "<text x='" << at.x << "' y='" << at.y << "' " << style << '>' << words << "</text>\n";
}

void line(std::ostream& svg, point from, point to, const char* stroke, double width = 1) {
  svg << "<path d='M" << from.x << ' ' << from.y << 'L' << to.x << ' ' << to.y << "' stroke='"
      << stroke << "' stroke-width='" << width << "'/>\n";
}

/// The nearest place around `at` that covers the least of what is drawn already.
box place_label(point at, double width, const box& plot, const std::vector<box>& taken) {
  constexpr int directions = 16;
  box best{};
  double least = INFINITY;
  for (const double distance : {6.0, 16.0, 28.0, 42.0}) {
    for (int turn = 0; turn < directions; ++turn) {
      const double angle = 2 * std::numbers::pi * turn / directions;
      const box label{{at.x + std::cos(angle) * (distance + width / 2),
                       at.y - std::sin(angle) * (distance + label_size / 2)},
                      width,
                      label_size};
      double cost = distance + width * label_size - label.overlap(plot);
      for (const box& other : taken) cost += 2 * label.overlap(other);
      if (cost < least - 0.01) best = label, least = cost;
    }
  }
  return best;
}

void draw_marks(std::ostream& svg, const std::vector<mark>& marks, const box& plot) {
  std::vector<box> taken;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    taken.push_back({marks[i].at, 12, 12});
    if (i == 0 || marks[i - 1].unit->family != marks[i].unit->family) continue;
    const point from = marks[i - 1].at, to = marks[i].at;
    line(svg, from, to, colour(*marks[i].unit), ours(*marks[i].unit) ? 1.8 : 1);
    const int steps = static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / 4);
    for (int step = 1; step < steps; ++step) {
      const double part = 1.0 * step / steps;
      taken.push_back({{std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part)}, 2, 2});
    }
  }
  for (const auto& [unit, at] : marks) {
    const double width = 0.6 * label_size * static_cast<double>(unit->name.size());
    const box label = taken.emplace_back(place_label(at, width, plot, taken));
    const point edge{
        std::clamp(at.x, label.centre.x - width / 2, label.centre.x + width / 2),
        std::clamp(at.y, label.centre.y - label_size / 2, label.centre.y + label_size / 2)};
    if (std::hypot(edge.x - at.x, edge.y - at.y) > 9) line(svg, at, edge, "#aaa");
    const std::string fill = std::string("fill='") + colour(*unit) + "'";
    svg << "<circle cx='" << at.x << "' cy='" << at.y << "' r='" << (ours(*unit) ? 4.5 : 3.5)
        << "' " << fill << "/>\n";
    text(svg, {label.centre.x, label.centre.y + 0.35 * label_size}, unit->name,
         fill + (ours(*unit) ? " font-weight='bold'" : ""));
  }
}

void draw_panel(std::ostream& svg, point corner, const std::string& title, measure speed,
                const std::vector<coder>& coders, const results& found, const input_list& files) {
  const double left = corner.x;
  const double plot_top = corner.y;
  // First in powers of ten, of MB/s and of percent.
  std::vector<mark> marks;
  point low{HUGE_VAL, HUGE_VAL};
  point high{-HUGE_VAL, -HUGE_VAL};
  for (const coder& unit : coders) {
    if (unit.family.empty() || !found.has(unit.name, files)) continue;
    const point at{std::log10(found.mean(unit.name, files, speed) / 1e6),
                   std::log10(100 * found.mean(unit.name, files, &result::size))};
    marks.push_back({&unit, at});
    low = {std::min(low.x, at.x - 0.3), std::min(low.y, at.y - 0.03)};
    high = {std::max(high.x, at.x + 0.3), std::max(high.y, at.y + 0.03)};
  }
  if (marks.empty()) return;
  const auto on_page = [&](point at) -> point {
    return {left + plot_width * (at.x - low.x) / (high.x - low.x),
            plot_top + plot_height * (high.y - at.y) / (high.y - low.y)};
  };

  for (auto power = static_cast<int>(std::floor(low.x)); power < high.x; ++power) {
    for (const double digit : {1, 3}) {
      const double x = power + std::log10(digit);
      if (x < low.x || x > high.x) continue;
      const point foot = on_page({x, low.y});
      line(svg, foot, {foot.x, plot_top}, "#e6e6e6");
      text(svg, {foot.x, foot.y + 18}, fixed(std::pow(10, x), std::max(0, -power)));
    }
  }
  for (auto power = static_cast<int>(std::floor(low.y)); power < high.y; ++power) {
    for (const double digit : {1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0}) {
      const double y = power + std::log10(digit);
      if (y < low.y || y > high.y) continue;
      const point start = on_page({low.x, y});
      line(svg, start, {left + plot_width, start.y}, "#e6e6e6");
      text(svg, {left - 6, start.y + 4}, fixed(std::pow(10, y), std::max(0, 1 - power)) + "%",
           "text-anchor='end'");
    }
  }
  svg << "<rect x='" << left << "' y='" << plot_top << "' width='" << plot_width << "' height='"
      << plot_height << "' fill='none' stroke='#999'/>\n";
  const point centre{left + plot_width / 2, plot_top + plot_height / 2};
  text(svg, {centre.x, plot_top - 10}, title, "font-size='17' font-weight='bold'");
  text(svg, {centre.x, plot_top + plot_height + 42}, "MB/s on one thread");

  for (mark& one : marks) one.at = on_page(one.at);
  draw_marks(svg, marks, {centre, plot_width, plot_height});
}

}  // namespace

std::string draw_chart(const plan& wanted, const results& found, const std::string& scope) {
  const std::vector<file_group> kinds = by_kind(wanted.ordinary());
  const double page_height = heading_height + row_height * static_cast<double>(kinds.size()) - 30;
  std::ostringstream svg;
  svg.precision(5);
  svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " << page_width << ' ' << page_height
      << "' font-family='Helvetica, Arial, sans-serif' font-size='" << label_size
      << "' text-anchor='middle' fill='#222'>\n<rect width='100%' height='100%' fill='white'/>\n";
  text(svg, {page_width / 2, 32}, "Compressed size against speed",
       "font-size='21' font-weight='bold'");
  text(svg, {page_width / 2, 56},
       "Geometric means over " + scope + ", on log scales. Lower and further right is better.",
       "font-size='14'");
  double top = heading_height;
  for (const auto& [kind, files] : kinds) {
    draw_panel(svg, {60, top}, kind + ": encoding", &result::encode, wanted.coders, found, files);
    draw_panel(svg, {680, top}, kind + ": decoding", &result::decode, wanted.coders, found, files);
    top += row_height;
  }
  return svg.str() + "</svg>\n";
}

}  // namespace entz::bench
