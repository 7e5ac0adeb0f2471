#include "transforms/columns/dictionary.hpp"

namespace entz::columns {

id_column read_symbols(const column& cells, std::size_t capacity, entry_id* ids, arena scratch) {
  return run_tuned([cells, capacity, ids, &scratch] {
    dictionary known(cells.text, capacity, scratch);
    entry_id top = 0;
    for (std::size_t row = 0; row < cells.rows; ++row) {
      const std::uint32_t start = cells.start(row);
      const std::uint32_t size = cells.size(row);
      ids[row] = known.find(keep_first(load_window(cells.text, start), size), start, size);
      top = std::max(top, ids[row]);
    }
    return id_column{ids, top + std::size_t{1}, known.kept()};
  });
}

}  // namespace entz::columns
