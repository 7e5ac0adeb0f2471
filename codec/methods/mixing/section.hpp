// A mixing block is a list of sections, each of one kind of data. This is their header.
#pragma once

#include "base/bytes.hpp"
#include "methods/extent.hpp"

namespace entz::mixing {

/// The first five are modelled.
enum class section_kind : std::uint8_t { text, records, x86, reads, numbers, stored, copy };

/// How the bytes of a section are read.
struct section_format {
  section_kind kind = section_kind::text;
  data_layout layout = {};

  bool operator==(const section_format&) const = default;
};

struct section {
  std::uint32_t size = 0;
  /// For a copy.
  std::uint32_t distance = 0;
  section_format format;

  [[nodiscard]] bool modelled() const { return format.kind < section_kind::stored; }
};

inline constexpr std::uint32_t max_lag = 1 << 24;
inline constexpr std::size_t max_header_size = 24;

// `last` is the format of the latest modelled section, which a header can name in short.

/// Returns the end of what it wrote.
std::uint8_t* put_header(std::uint8_t* to, const section& next, section_format& last);
/// For a section that starts at `at` in a block of `block_size`, which it is checked to fit.
section take_header(byte_view& in, std::size_t at, std::size_t block_size, section_format& last);

}  // namespace entz::mixing
