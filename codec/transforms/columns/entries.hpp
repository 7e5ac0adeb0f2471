// Takes literals and dictionary entries from a hostile field's lists.
#pragma once

#include "transforms/columns/description.hpp"

namespace entz::columns {

inline cell take_literal(byte_view& in, std::uint8_t delimiter) {
  if (in.empty()) throw_corrupt("a column runs out of literals");
  if (in[0] == sized_literal) {
    in = in.subspan(1);
    const byte_view bytes = take_bytes(in, take_varint(in));
    return {bytes.data(), static_cast<std::uint32_t>(bytes.size()), 0, 0};
  }
  const auto* const end = static_cast<const std::uint8_t*>(std::memchr(in.data(), 0, in.size()));
  if (end == nullptr) throw_corrupt("a column's literal has no end");
  const cell taken = {in.data(), static_cast<std::uint32_t>(end - in.data()), delimiter, 1};
  in = in.subspan(taken.size + 1);
  return taken;
}

/// Returns the id that the new entry takes. Once all are set, the last is replaced.
std::size_t take_entry(field& from);

/// The id that `code` names, given the one that its context predicts.
inline std::size_t resolve(field& from, std::size_t code, std::size_t predicted) {
  if (code == new_code) [[unlikely]]
    return take_entry(from);
  // A mask, since whether a prediction holds is just what a branch predictor cannot learn.
  const std::size_t hit = 0 - static_cast<std::size_t>(code == predicted_code);
  const std::size_t id = (predicted & hit) | ((code - first_id_code) & ~hit);
  if (id >= from.known) throw_corrupt("a cell names an entry that its column lacks");
  return id;
}

}  // namespace entz::columns
