#include "compare.hpp"

#include <algorithm>
#include <iostream>

namespace entz::bench {
namespace {

struct pairing {
  const results& found;
  const std::string& coder;
  const std::string& peer;

  [[nodiscard]] bool ran(const input_list& files) const {
    return found.has(coder, files) && found.has(peer, files);
  }
  [[nodiscard]] double ratio(const input_list& files, measure which) const {
    return found.mean(coder, files, which) / found.mean(peer, files, which);
  }
  [[nodiscard]] const input* worst(const input_list& files) const {
    return *std::max_element(files.begin(), files.end(), [&](const input* a, const input* b) {
      return ratio({a}, &result::size) < ratio({b}, &result::size);
    });
  }

  /// Fills the columns of figure_names.
  void add_figures(const input_list& files, std::vector<std::string>& row) const {
    row.push_back(fixed(100 * found.mean(coder, files, &result::size), 2));
    for (const measure which : {&result::encode, &result::decode})
      row.push_back(rounded(found.mean(coder, files, which) / 1e6));
    row.push_back(ran(files) ? peer : "");
    for (const measure which : {&result::size, &result::encode, &result::decode})
      row.push_back(ran(files) ? fixed(ratio(files, which), which == &result::size ? 3 : 2) : "");
  }
};

std::vector<std::string> with_figure_names(std::vector<std::string> row) {
  row.insert(row.end(),
             {"Size %", "Encode MB/s", "Decode MB/s", "Peer", "Size x", "Encode x", "Decode x"});
  return row;
}

}  // namespace

void comparison::judge(const std::string& coder, const std::string& peer, const file_group& group,
                       const goal& aim) const {
  const pairing pair{found, coder, peer};
  const input_list& files = group.files;
  if (!pair.ran(files)) return;
  out.about(coder, peer, group.name);
  if (aim.size > 0) out.at_most("size", pair.ratio(files, &result::size), aim.size);
  if (aim.worst_size > 0)
    out.at_most("size, worst file", pair.ratio({pair.worst(files)}, &result::size), aim.worst_size);
  if (aim.encode > 0) out.at_least("encode", pair.ratio(files, &result::encode), aim.encode);
  if (aim.decode > 0) out.at_least("decode", pair.ratio(files, &result::decode), aim.decode);
}

void comparison::tabulate(const std::vector<coder>& coders, const file_group& group,
                          const std::string& scope) const {
  table rows{with_figure_names({"Coder"})};
  const bool several = group.files.size() > 1;
  if (several) rows[0].emplace_back("Worst size x");
  for (const coder& unit : coders) {
    if (!found.has(unit.name, group.files)) continue;
    const pairing pair{found, unit.name, unit.peer};
    auto& row = rows.emplace_back(1, unit.name);
    pair.add_figures(group.files, row);
    if (!several) continue;
    row.emplace_back();
    if (!pair.ran(group.files)) continue;
    const input* const worst = pair.worst(group.files);
    row.back() = worst->name + ' ' + fixed(pair.ratio({worst}, &result::size), 3);
  }
  out.add(group.name + ": " + scope, rows);
}

void comparison::print_files(const std::vector<coder>& coders, const input_list& files) const {
  table rows{with_figure_names({"Coder", "File"})};
  for (const coder& unit : coders) {
    for (const input* const file : files) {
      const pairing pair{found, unit.name, unit.peer};
      if (!pair.ran({file})) continue;
      rows.push_back({unit.name, file->name});
      pair.add_figures({file}, rows.back());
    }
  }
  std::cout << render("File by file", rows, 2);
}

}  // namespace entz::bench
