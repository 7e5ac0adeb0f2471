// docs/format/columns.md
#pragma once

#include <string>
#include <tuple>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

void undo_columns(std::span<std::byte> region, input& streams);

// The generator needs these too.

std::uint64_t unzigzag(std::uint64_t code);
std::string digits_of(std::uint64_t value);

using number_shape = std::tuple<bool, std::size_t, std::size_t>;
number_shape shape_of(std::uint64_t value);

/// An entry of a dictionary. A symbol is one without places.
struct column_entry {
  std::string body, ending;
  std::uint64_t places = 0;
  unsigned hidden = 0;

  [[nodiscard]] std::string cell(std::uint64_t value) const;
};

}  // namespace entz::reference
