// Joins the regions of successive blocks, and words them.
#include "region_map.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <map>

#include "text.hpp"

namespace entz::program {
namespace {

const char* name_of(region_kind kind) {
  switch (kind) {
    case region_kind::tar_headers:
      return "tar-headers";
    case region_kind::x86_code:
      return "x86-code";
    case region_kind::arm64_code:
      return "arm64-code";
    case region_kind::records:
      return "records";
    case region_kind::columns:
      return "columns";
  }
  // The library may be later than the command.
  return "other";
}

std::string layout_text(const region_info& region) {
  if (region.kind == region_kind::records) return "  stride " + std::to_string(region.stride);
  if (region.kind != region_kind::columns) return "";
  return region.separator == '\t' ? "  separator tab"
                                  : "  separator '" + escaped({&region.separator, 1}) + "'";
}

}  // namespace

void add_regions(std::vector<region_info>& map, const std::vector<region_info>& found,
                 std::uint64_t offset) {
  for (region_info region : found) {
    region.offset += offset;
    const auto last = std::find_if(map.rbegin(), map.rend(), [&](const region_info& earlier) {
      return earlier.kind == region.kind;
    });
    if (last != map.rend() && last->offset + last->length == region.offset &&
        last->stride == region.stride && last->separator == region.separator) {
      last->length += region.length;
      last->saved += region.saved;
    } else {
      map.push_back(region);
    }
  }
}

void print_regions(const std::vector<region_info>& map, int level, bool all) {
  if (map.empty()) {
    std::printf("\n  Level %d uses no transform for code, records, columns or tar headers.\n",
                level);
    return;
  }
  constexpr std::size_t short_table = 20;
  const std::size_t shown = all ? map.size() : std::min(map.size(), short_table);
  std::printf("\n  %-11s %14s %14s %12s   (at level %d)\n", "region", "offset", "length", "saved",
              level);
  for (const region_info& region : std::span(map).first(shown)) {
    std::printf("  %-11s %14" PRIu64 " %14" PRIu64 " %12" PRId64 "%s\n", name_of(region.kind),
                region.offset, region.length, region.saved, layout_text(region).c_str());
  }
  if (shown < map.size()) std::printf("  and %zu more, which -v lists\n", map.size() - shown);

  std::map<region_kind, region_info> totals;
  for (const region_info& region : map) {
    totals[region.kind].length += region.length;
    totals[region.kind].saved += region.saved;
  }
  if (totals.size() == map.size()) return;
  for (const auto& [kind, total] : totals) {
    std::printf("  %-11s %14s %14" PRIu64 " %12" PRId64 "\n", name_of(kind), "(total)",
                total.length, total.saved);
  }
}

std::string regions_json(const std::vector<region_info>& map) {
  json_list list;
  for (const region_info& region : map) {
    json_object row;
    row.add("kind", json_string(name_of(region.kind)))
        .add("offset", region.offset)
        .add("length", region.length);
    if (region.kind == region_kind::records) row.add("stride", std::uint64_t{region.stride});
    if (region.kind == region_kind::columns)
      row.add("separator", json_string({&region.separator, 1}));
    list.add(row.add("saved_bytes", std::to_string(region.saved)).text());
  }
  return list.text();
}

}  // namespace entz::program
