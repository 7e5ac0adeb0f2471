#include "transforms/classifier.hpp"

namespace entz {
namespace {

/// Fewer bytes than this cannot pay for a region's description, so no row is asked about them.
constexpr std::size_t least_searched = 256;

struct classifier {
  byte_view block;
  std::span<claimed_region> list;
  arena scratch;
  std::size_t count = 0;

  /// The first of `rows` claims what it recognises from `at` to `end`, and the rest share its gaps.
  // NOLINTNEXTLINE(misc-no-recursion): only as deep as the table is long
  void cut(std::span<const transform_row> rows, std::size_t at, std::size_t end) {
    while (!rows.empty() && end - at >= least_searched && count < list.size()) {
      const byte_view window = block.subspan(at, std::min(end - at, rows[0].max_size));
      region found = rows[0].unit->find(window, scratch);
      found.start = at + (found.size != 0 ? found.start : window.size());
      cut(rows.subspan(1), at, found.start);
      if (found.size != 0 && count < list.size()) list[count++] = {found, rows.data()};
      at = found.start + found.size;
    }
  }
};

}  // namespace

block_plan classify_block(byte_view block, arena& scratch) {
  const std::size_t most = max_regions(block.size());
  const std::span list(scratch.take<claimed_region>(most), most);
  classifier search{block, list, scratch};
  search.cut(region_rows(), 0, block.size());
  return {header_row().unit->find(block, scratch).size != 0, list.first(search.count)};
}

}  // namespace entz
