// Delimited text, coded column by column. These are the parts of columns_transform.
#pragma once

#include "transforms/transform.hpp"

namespace entz {

/// A region's parameter is its separator, or a newline for a single column.
extern const transform columns_transform;

namespace columns {

/// The encoder cuts a longer table into several regions, which bounds its memory. Each then learns
/// its dictionaries afresh.
inline constexpr std::size_t longest_region = 5 << 18;

region find_table(byte_view bytes, arena scratch);

std::size_t split_memory(std::size_t size);
bool split_table(byte_span bytes, std::size_t position, std::uint32_t parameter,
                 stream_writer& streams, arena scratch);

std::size_t join_memory(std::size_t size);
void join_table(byte_span bytes, std::size_t position, byte_view& streams, arena scratch);

}  // namespace columns
}  // namespace entz
