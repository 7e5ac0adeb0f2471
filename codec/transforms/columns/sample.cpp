#include "transforms/columns/sample.hpp"

#include "transforms/columns/prediction.hpp"

namespace entz::columns {
namespace {

// The sample is one row in sample_share, within limits. More rows tell the number of distinct cells
// better, and each costs several times what coding it does.
constexpr std::size_t sample_share = 16;
constexpr std::size_t least_sample = 256;

struct table_outline {
  std::size_t columns;
  std::size_t rows;
};

/// The columns are those of the widest rows that are not rare, since a short row costs less than a
/// long one. The rows are an estimate.
table_outline outline_table(byte_view text, std::uint8_t separator) {
  constexpr std::size_t run_length = 8;
  std::array<std::size_t, sample_runs * run_length> cells{};
  std::size_t bytes = 0;
  std::size_t count = 0;
  for (std::size_t run = 0, position = 0; run < sample_runs; ++run) {
    position = next_line(text, std::max(position, run * text.size() / sample_runs));
    for (std::size_t i = 0; i < run_length && position < text.size(); ++i) {
      const row_outline row = outline_row(text, position, separator);
      cells[count++] = row.cells;
      bytes += row.end - position;
      position = row.end;
    }
  }
  if (count == 0) return {};
  std::sort(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(count));
  return {std::min(cells[count * 3 / 4], max_fields), text.size() * count / bytes};
}

}  // namespace

table_sample take_sample(byte_view text, std::uint8_t separator, arena& scratch) {
  const table_outline table = outline_table(text, separator);
  const std::size_t pitch = table.columns + 1;
  const std::size_t wanted =
      std::min(std::clamp(table.rows / sample_share, least_sample, most_sample),
               sample_edges(text.size()) / pitch);
  auto* const edges = scratch.take<std::uint32_t>(wanted * pitch);
  std::size_t rows = 0;
  for (std::size_t run = 0, position = 0; run < sample_runs; ++run) {
    if (const std::size_t start = run * text.size() / sample_runs; start >= position)
      position = next_line(text, start);
    for (std::size_t i = 0; i < wanted / sample_runs && position < text.size(); ++i, ++rows) {
      split_row(text, position, separator, table.columns, edges + rows * pitch);
      position = edges[rows * pitch + table.columns];
    }
  }
  return {{text, edges, pitch, rows}, table.columns, std::max(table.rows, rows)};
}

}  // namespace entz::columns
