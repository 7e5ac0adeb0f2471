// docs/format/mixing.md: segments, and the parts of the model that decodes them.
#pragma once

#include <functional>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

enum class segment_kind { text, records, x86, reads, numbers, stored, copy, again };

/// What a modelled segment holds.
struct content {
  segment_kind kind = segment_kind::text;
  std::int64_t shape = 0, top = 0, row = 1, plane = 1;

  [[nodiscard]] std::int64_t width() const { return 1 << (shape & 3); }
};

struct mixing_segment {
  std::int64_t size = 0;
  /// Neither of these means modelled.
  std::span<const std::byte> stored_bytes{};
  std::int64_t distance = 0;
  content holds{};

  [[nodiscard]] bool modelled() const { return stored_bytes.empty() && distance == 0; }
};

/// Gives the next bit, whose chance of being 1 is this many 65536ths.
using bit_source = std::function<unsigned(unsigned one)>;

std::vector<mixing_segment> read_segment_list(input& in, std::size_t size);
/// Runs the model over a block, and returns the output that the bits spell.
bytes run_mixing_model(const std::vector<mixing_segment>& segments, unsigned variant,
                       const bit_source& next_bit);
bytes read_mixing(input in, std::size_t size, unsigned variant);

}  // namespace entz::reference
