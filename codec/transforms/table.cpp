#include "transforms/table.hpp"

#include <array>

namespace entz {

extern const transform tar_transform;
extern const transform x86_transform;
extern const transform arm64_transform;
extern const transform columns_transform;
extern const transform records_transform;

namespace {

constexpr std::size_t any_size = 64 << 20;
/// For a transform whose scratch memory grows with its region, to keep that small beside a block.
constexpr std::size_t table_size = 8 << 20;

constexpr std::array rows = {
    transform_row{0, region_kind::tar_headers, content::unknown, any_size, &tar_transform},
    transform_row{1, region_kind::x86_code, content::x86_code, any_size, &x86_transform},
    transform_row{2, region_kind::arm64_code, content::arm64_code, any_size, &arm64_transform},
    transform_row{4, region_kind::columns, content::unknown, table_size, &columns_transform},
    transform_row{3, region_kind::records, content::unknown, table_size, &records_transform},
};

}  // namespace

const transform_row& header_row() { return rows[0]; }

std::span<const transform_row> region_rows() { return std::span(rows).subspan(1); }

const transform_row* find_transform(unsigned id) {
  for (const transform_row& row : region_rows()) {
    if (row.id == id) return &row;
  }
  return nullptr;
}

std::size_t rows_encode_memory(std::size_t size) {
  std::size_t most = 0;
  for (const transform_row& row : rows)
    most = std::max(most, row.unit->encode_memory(std::min(size, row.max_size)));
  return most;
}

std::size_t rows_decode_memory(std::size_t size) {
  std::size_t most = 0;
  for (const transform_row& row : rows)
    most = std::max(most, row.unit->decode_memory(std::min(size, row.max_size)));
  return most;
}

}  // namespace entz
