// What the encoder recognises in data, and what it gains by that.
#pragma once

#include <entz/export.h>
#include <entz/options.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace entz {

enum class region_kind { tar_headers, x86_code, arm64_code, records, columns };

/// A run of input that the encoder rearranges before coding it.
struct region_info {
  region_kind kind = region_kind::tar_headers;
  /// Tar headers lie scattered in their range, which may hold other regions too.
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  /// For records, the bytes in each; otherwise 0.
  std::uint32_t stride = 0;
  /// For columns, what divides them; otherwise 0.
  char separator = 0;
  /// How many bytes smaller the region is for it, when coded by itself. It may be negative.
  std::int64_t saved = 0;
};

/// The regions that compressing `data` with these options uses, in order of offset. None crosses
/// the edge of a block. It codes each region twice, on the calling thread.
ENTZ_API std::vector<region_info> find_regions(std::span<const std::byte> data,
                                               const options& settings = {});

}  // namespace entz
