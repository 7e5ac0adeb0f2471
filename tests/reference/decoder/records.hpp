// docs/format/records.md: tables of fixed-size rows.
#pragma once

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

struct record_field {
  unsigned tag = 0;
  std::size_t offset = 0, width = 0, distance = 0;

  static constexpr unsigned group_tag = 24;
  [[nodiscard]] unsigned order() const { return tag / 8; }
  [[nodiscard]] bool has_signed_digits() const { return order() != 0 || distance != 0; }
  /// Where in the field its byte of weight 256^k lies.
  [[nodiscard]] std::size_t place_of(std::size_t k) const { return tag & 4 ? width - 1 - k : k; }

  [[nodiscard]] std::uint64_t read(std::span<const std::byte> rows, std::size_t at) const;
  /// `at` is where the field starts in `rows`.
  [[nodiscard]] std::uint64_t base(std::span<const std::byte> rows, std::size_t at) const {
    return distance == 0 || distance > at ? 0 : read(rows, at - distance);
  }
};

void rebuild_records(std::span<std::byte> region, input& streams);

}  // namespace entz::reference
