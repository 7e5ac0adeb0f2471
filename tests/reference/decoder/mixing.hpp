// docs/format/mixing.md: sections, and the parts of the model that decodes them.
#pragma once

#include <functional>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

enum class section_kind { text, records, x86, reads, numbers, stored, copy, again };

/// What a modelled section holds.
struct content {
  section_kind kind = section_kind::text;
  std::int64_t shape = 0, top_exponent = 0, row = 1, plane = 1;

  [[nodiscard]] std::int64_t width() const { return 1 << (shape & 3); }
};

struct mixing_section {
  std::int64_t size = 0;
  /// Neither of these means modelled.
  std::span<const std::byte> stored_bytes{};
  std::int64_t distance = 0;
  content holds{};

  [[nodiscard]] bool modelled() const { return stored_bytes.empty() && distance == 0; }
};

/// Gives the next bit, whose probability of being 1 is this many 65536ths.
using bit_source = std::function<unsigned(unsigned p)>;

std::vector<mixing_section> read_section_list(input& in, std::size_t size);
/// Runs the model over a block, and returns the output that the bits spell.
bytes run_mixing_model(const std::vector<mixing_section>& sections, unsigned variant,
                       const bit_source& next_bit);
bytes read_mixing(input in, std::size_t size, unsigned variant);

}  // namespace entz::reference
