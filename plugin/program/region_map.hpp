// The ranges of an input that the encoder treats as code, records, columns or tar headers.
#pragma once

#include <entz/regions.hpp>

#include <string>
#include <vector>

namespace entz::program {

/// Adds the regions of the piece of input at `offset`. One that only continues an earlier region,
/// across the edge of a block, is joined to it.
void add_regions(std::vector<region_info>& map, const std::vector<region_info>& found,
                 std::uint64_t offset);

/// A table with a total for each kind. Unless `all`, a long one shows only its start.
void print_regions(const std::vector<region_info>& map, int level, bool all);
std::string regions_json(const std::vector<region_info>& map);

}  // namespace entz::program
