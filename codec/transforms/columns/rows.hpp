// Cuts delimited text into rows and cells.
#pragma once

#include "transforms/columns/window.hpp"

namespace entz::columns {

/// Some rows of a text, by the edges of their cells.
struct grid {
  byte_view text;
  const std::uint32_t* edges = nullptr;
  /// From one row's first edge to the next row's.
  std::size_t pitch = 0;
  std::size_t rows = 0;
};

/// One or more adjacent columns of a grid, taken as one.
struct column {
  column(const grid& table, std::size_t first, std::size_t count)
      : text(table.text),
        edges(table.edges + first),
        pitch(table.pitch),
        span(count),
        rows(table.rows) {}

  [[nodiscard]] std::uint32_t start(std::size_t row) const { return edges[row * pitch]; }
  [[nodiscard]] std::uint32_t size(std::size_t row) const {
    return edges[row * pitch + span] - start(row);
  }
  [[nodiscard]] byte_view cell(std::size_t row) const {
    return text.subspan(start(row), size(row));
  }

  /// How many bytes, up to `most`, a cell starts with in common with the one above. The last byte
  /// of either never counts.
  [[nodiscard]] std::size_t shared_prefix(std::size_t row, std::size_t most) const {
    if (row == 0) return 0;
    const std::size_t limit = std::min<std::size_t>(std::min(size(row), size(row - 1)), most + 1);
    for (std::size_t done = 0; done < limit; done += window_size) {
      const window here = load_window(text, start(row) + done);
      const window above = load_window(text, start(row - 1) + done);
      const std::uint32_t changes = bits_where({here.low ^ above.low, here.high ^ above.high},
                                               [](byte_vector lanes) { return lanes != 0; });
      if (changes != 0)
        return std::min(done + static_cast<unsigned>(std::countr_zero(changes)), limit - 1);
    }
    return limit - std::min<std::size_t>(limit, 1);
  }

  byte_view text;
  const std::uint32_t* edges;
  std::size_t pitch, span, rows;
};

/// The position after the quoted cell that opens at `position`, or just after that quote if it
/// opens none. So a stray quote spoils no other row.
std::size_t skip_quotes(byte_view text, std::size_t position, std::uint8_t separator);

/// Sets edges[0] to edges[columns] for the row at `start`, and returns how many cells it really
/// has. A cell ends after its separator or newline. The last takes all the rest of a long row, and
/// those that a short row lacks are empty. Of a run of spaces only the first separates, so that
/// padding belongs to the cell that it aligns.
inline std::size_t split_row(byte_view text, std::size_t start, std::uint8_t separator,
                             std::size_t columns, std::uint32_t* edges) {
  std::size_t cells = 1;
  std::size_t position = start;
  edges[0] = static_cast<std::uint32_t>(start);
  // All separators before `position` are counted, and it is outside quotes.
  while (position < text.size()) {
    const window bytes = load_window(text, position);
    const std::uint32_t stops =
        bits_where(bytes, [](byte_vector lanes) { return (lanes == '\n') | (lanes == '"'); });
    std::uint32_t found = bits_where(bytes, [=](byte_vector lanes) { return lanes == separator; });
    if (separator == ' ')
      found &= ~(found << 1 | (position == start || text[position - 1] == ' ' ? 1 : 0));
    for (found &= (stops - 1) & ~stops; found != 0; found &= found - 1)
      edges[std::min(cells++, columns)] =
          static_cast<std::uint32_t>(position + 1) + static_cast<unsigned>(std::countr_zero(found));
    position += static_cast<unsigned>(std::countr_zero(stops));
    if (stops == 0) continue;
    if (text[position] == '\n') {
      ++position;
      break;
    }
    const bool opens = position == start || text[position - 1] == separator;
    position = opens ? skip_quotes(text, position, separator) : position + 1;
  }
  const auto end = static_cast<std::uint32_t>(std::min(position, text.size()));
  edges[columns] = end;
  for (std::size_t missing = cells; missing < columns; ++missing) edges[missing] = end;
  return cells;
}

struct row_outline {
  std::size_t end;
  std::size_t cells;
};

row_outline outline_row(byte_view text, std::size_t start, std::uint8_t separator);

/// The position after the first newline at or after `position`, or the end of the text.
std::size_t next_line(byte_view text, std::size_t position);

}  // namespace entz::columns
