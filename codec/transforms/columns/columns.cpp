#include "transforms/columns/columns.hpp"

namespace entz {

const transform columns_transform = {columns::split_memory, columns::join_memory,
                                     columns::find_table, columns::split_table,
                                     columns::join_table};

}  // namespace entz
