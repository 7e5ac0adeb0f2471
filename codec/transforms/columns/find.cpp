// Finds a table: a run of lines of which most have the same number of separators.
#include <optional>
#include <utility>

#include "base/prefetch.hpp"
#include "transforms/columns/columns.hpp"
#include "transforms/columns/rows.hpp"

namespace entz::columns {
namespace {

/// The distance between probes. A table much shorter would be found only by luck, and gains little.
constexpr std::size_t probe_pitch = 8 << 10;
constexpr std::size_t least_table = 8 << 10;
constexpr std::size_t longest_row = 16 << 10;

/// A probe must see this many rows in a row agree, which is all that most probes cost.
constexpr unsigned agreeing_rows = 3;
/// Then most of this many must fit: half of them, if they have many_cells.
constexpr unsigned confirming_rows = 48;
constexpr std::size_t many_cells = 4;

/// A table is followed in hops of this size, and row by row only where a hop fails.
constexpr std::size_t hop = 4 << 10;
/// So many lines in a row that do not fit end a table. Fewer, up to a zero byte or the edge of the
/// block, are its title or its footer.
constexpr unsigned most_misfits = 16;

struct candidate {
  std::uint8_t separator;
  /// Commas and spaces are also found inside cells, so each counts for less.
  unsigned weight;
};
constexpr std::array<candidate, 6> candidates = {
    {{'\t', 8}, {';', 8}, {'|', 8}, {',', 3}, {' ', 1}, {'\n', 0}}};

bool has_byte(byte_view bytes, std::uint8_t wanted) {
  return std::memchr(bytes.data(), wanted, bytes.size()) != nullptr;
}

/// Nearly any binary data has a control character that is not white space within a window.
bool looks_binary(window bytes) {
  return bits_where(bytes, [](byte_vector lanes) { return (lanes < ' ') & (lanes - '\t' > 4); }) !=
         0;
}

/// The text as far as a row at `start` may reach.
byte_view row_limit(byte_view text, std::size_t start) {
  return text.first(std::min(text.size(), start + longest_row));
}

/// Whether a short row, or the start of a long one, has no letter but an exponent's.
bool is_numeric(byte_view text, std::size_t start, std::size_t end) {
  const window bytes = keep_first(load_window(text, start), end - start);
  const std::uint32_t letters = bits_where(bytes, [](byte_vector lanes) {
    return ((lanes | 0x20) - 'a' < 26) & ((lanes | 0x20) != 'e');
  });
  return letters == 0 && digit_bits(bytes) != 0;
}

bool indented(byte_view text, std::size_t start) {
  return text[start] == ' ' || text[start] == '\t';
}

struct dialect {
  std::uint8_t separator;
  std::size_t cells;

  /// Whether the row at `position`, which moves past it, belongs to such a table.
  bool takes(byte_view text, std::size_t& position) const {
    const std::size_t start = position;
    const row_outline row = outline_row(row_limit(text, start), start, separator);
    position = row.end;
    if (separator != '\n') return row.cells == cells;
    // Any line is one cell, so a single column must be of numbers.
    return row.end - start <= window_size && is_numeric(text, start, row.end);
  }

  /// Source code and JSON also have lines with as many commas, semicolons or tabs as each other.
  /// But those are indented, or few and last in their line.
  bool surely_takes(byte_view text, std::size_t& position) const {
    const std::size_t start = position;
    if (!takes(text, position)) return false;
    if (is_numeric(text, start, position)) return true;
    std::size_t last = position - 1;
    while (last > start && (text[last] == '\n' || text[last] == '\r')) --last;
    return !indented(text, start) && (cells >= many_cells || text[last] != separator);
  }

  /// Whether `needed` of the `count` rows from `position` pass `test`.
  template <class Test>
  [[nodiscard]] bool holds(Test test, byte_view text, std::size_t position, unsigned needed,
                           unsigned count) const {
    for (; needed > 0 && needed <= count && position < text.size(); --count)
      needed -= (this->*test)(text, position) ? 1 : 0;
    return needed == 0;
  }

  [[nodiscard]] bool holds_near(byte_view text, std::size_t position) const {
    return holds(&dialect::takes, text, next_line(row_limit(text, position), position), 3, 8);
  }
};

/// The dialect of the rows from `start` on, if they have one.
std::optional<dialect> probe(byte_view text, std::size_t start) {
  const byte_view line = text.first(next_line(row_limit(text, start), start)).subspan(start);
  if (indented(text, start) && !is_numeric(text, start, start + line.size())) return std::nullopt;
  std::optional<dialect> best;
  std::size_t best_score = 0;
  for (const auto [separator, weight] : candidates) {
    if (!has_byte(line, separator)) continue;
    const row_outline row = outline_row(row_limit(text, start), start, separator);
    const dialect rival = {separator, row.cells};
    const std::size_t score = 1 + weight * (row.cells - 1);
    if ((row.cells == 1 && separator != '\n') || score <= best_score) continue;
    // Lines of prose often have as many words as each other, or one comma.
    const bool telling = separator != ' ' && row.cells >= many_cells;
    const unsigned needed = telling ? confirming_rows / 2 : confirming_rows * 3 / 4;
    if (rival.holds(&dialect::surely_takes, text, row.end, agreeing_rows - 1, agreeing_rows - 1) &&
        rival.holds(&dialect::surely_takes, text, start, needed, confirming_rows)) {
      best = rival;
      best_score = score;
    }
  }
  return best;
}

/// `position` is the start of a row of the table.
std::size_t table_end(byte_view text, std::size_t position, dialect table) {
  for (std::size_t end = position;;) {
    while (position + hop < text.size() && !has_byte(text.subspan(position, hop), 0) &&
           table.holds_near(text, position + hop))
      position += hop;
    if (position != end) {
      while (position > end && text[position - 1] != '\n') --position;
      end = position;
    }
    const std::size_t resume = position + hop;
    for (unsigned misfits = 0; position < resume || misfits != 0;) {
      const std::size_t start = position;
      const bool fits = table.takes(text, position);
      const byte_view row = text.subspan(start, position - start);
      if (has_byte(row, 0))
        return start + static_cast<std::size_t>(std::find(row.begin(), row.end(), 0) - row.begin());
      if (position == text.size()) return position;
      misfits = fits ? 0 : misfits + 1;
      if (fits) end = position;
      if (misfits == most_misfits) return end;
    }
  }
}

/// Likewise.
std::size_t table_start(byte_view text, std::size_t position, dialect table) {
  for (std::size_t start = position;;) {
    while (position > hop && !has_byte(text.subspan(position - hop, hop), 0) &&
           table.holds_near(text, position - hop))
      position -= hop;
    if (position != start) {
      // The hop may have landed a few lines above the table.
      const byte_view above = text.first(start);
      position = next_line(above, position);
      for (std::size_t end = position; end < start && !table.takes(above, end);) position = end;
      start = position;
    }
    const std::size_t resume = position - std::min(position, hop);
    for (unsigned misfits = 0; position > resume || misfits != 0;) {
      const std::size_t floor = position - std::min(position, longest_row);
      if (position == 0 || text[position - 1] == 0) return position;
      for (--position; position > floor && text[position - 1] != '\n' && text[position - 1] != 0;)
        --position;
      std::size_t end = position;
      misfits = table.takes(text, end) ? 0 : misfits + 1;
      if (misfits == 0) start = position;
      if (misfits == most_misfits) return start;
    }
    if (position == 0) return 0;
  }
}

/// The size of the first of the fewest equal regions, in whole lines, that a table can be cut into.
std::size_t first_share(byte_view table) {
  if (table.size() <= longest_region) return table.size();
  const std::size_t share = table.size() / divide_up(table.size(), longest_region - longest_row);
  return next_line(row_limit(table, share), share);
}

}  // namespace

region find_table(byte_view bytes, arena /*scratch*/) {
  bool was_binary = false;
  for (std::size_t position = probe_pitch / 2; position < bytes.size(); position += probe_pitch) {
    // Binary data codes so fast that it can afford only half the probes.
    const bool binary = looks_binary(load_window(bytes, position));
    if (std::exchange(was_binary, binary) && binary) position += probe_pitch;
    prefetch(bytes, position + (binary ? 7 : 2) * probe_pitch, binary ? 64 : 256);
    if (binary) continue;
    const std::size_t row = next_line(row_limit(bytes, position), position);
    if (row == bytes.size()) break;
    const std::optional<dialect> table = bytes[row - 1] == '\n' ? probe(bytes, row) : std::nullopt;
    if (!table) {
      // Long lines make a probe dear, so the next is further off.
      position += std::min(16 * (row - position), 8 * probe_pitch) / probe_pitch * probe_pitch;
      continue;
    }
    const std::size_t start = table_start(bytes, row, *table);
    const std::size_t end = table_end(bytes, row, *table);
    if (end - start >= least_table)
      return {start, first_share(bytes.subspan(start, end - start)), table->separator};
  }
  return {};
}

}  // namespace entz::columns
