// The one table of methods.
#include <algorithm>
#include <array>

#include "methods/method.hpp"

namespace entz {
namespace {

constexpr std::array rows = {
    method_row{stored_id, method::stored, 0, &stored_method},
    method_row{1, method::huffman, 1, &huffman_method},
    method_row{2, method::arithmetic, 0, &arithmetic_method},
    method_row{3, method::lz, 2, &lz_method},
    method_row{4, method::mixing, 7, &mixing_method},
};

}  // namespace

const method_row& choose_method(const options& settings) {
  const auto row = std::find_if(rows.rbegin(), rows.rend(), [&](const method_row& candidate) {
    if (settings.method != method::automatic) return candidate.name == settings.method;
    return candidate.first_level != 0 && candidate.first_level <= settings.level;
  });
  if (row == rows.rend()) throw error(errc::bad_option, "unknown method");
  return *row;
}

const method_row* find_method(unsigned id) {
  const auto* const row = std::ranges::find(rows, id, &method_row::id);
  return row != rows.end() ? row : nullptr;
}

}  // namespace entz
