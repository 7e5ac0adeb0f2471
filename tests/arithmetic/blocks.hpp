// Runs a method on one block, in heap buffers exactly as large as its contract says, so that ASan
// sees any further reach.
#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "api/stream.hpp"
#include "support/data.hpp"
#include "transforms/input_codec.hpp"

namespace entz::test {

using payload = std::vector<std::uint8_t>;

inline options at_order(int order) { return {.method = method::arithmetic, .order = order}; }
inline options at_level(int level) { return {.level = level}; }

/// Filled with rubbish, as a block before would leave it.
inline std::shared_ptr<std::uint8_t[]> used_memory(std::size_t size, int rubbish) {
  std::shared_ptr<std::uint8_t[]> memory(new std::uint8_t[size]);
  std::memset(memory.get(), rubbish, size);
  return memory;
}

/// Empty if the method would have the block stored.
inline payload encoded(const bytes& data, const options& settings, extent_list extents = {}) {
  const std::size_t need = input_encode_memory(data.size(), extents.size(), settings);
  const auto scratch = used_memory(need, 0x5A);
  const auto out = used_memory(data.size(), 0x5A);
  const auto [kind, size] = encode_input(as_numbers(data), extents, {out.get(), data.size()},
                                         settings, arena({scratch.get(), need}));
  return {out.get(), out.get() + (kind == stored_id ? 0 : size)};
}

inline payload decoded(const payload& packed, std::size_t size, const options& settings) {
  const block_method& unit = *choose_method(settings).unit;
  const unsigned variant = unit.plan(settings).variant;
  const std::size_t need = unit.decode_memory(size, variant);
  const auto scratch = used_memory(need, 0xC3);
  const auto out = used_memory(size, 0xC3);
  unit.decode(payload(packed), {out.get(), size}, variant, arena({scratch.get(), need}));
  return {out.get(), out.get() + size};
}

inline bool holds(const payload& found, const bytes& data) {
  return found.size() == data.size() && std::memcmp(found.data(), data.data(), data.size()) == 0;
}

/// The block's size in a frame. Also checks the round trip.
inline double coded_size(const bytes& data, const options& settings, extent_list extents = {}) {
  const payload packed = encoded(data, settings, extents);
  EXPECT_LT(packed.size(), data.size());
  if (packed.empty()) return static_cast<double>(data.size());
  EXPECT_TRUE(holds(decoded(packed, data.size(), settings), data));
  return static_cast<double>(packed.size());
}

/// Changes `changes` bytes spread over the payload, one at a time, and cuts it at each. Returns
/// how many of those payloads were refused. The others must decode without harm.
inline std::size_t refusals(const bytes& data, const options& settings, std::size_t changes) {
  const payload good = encoded(data, settings);
  std::size_t refused = 0;
  for (std::size_t change = 0; change < changes; ++change) {
    const std::size_t at = change * good.size() / changes;
    payload changed = good;
    changed.at(at) ^= static_cast<std::uint8_t>(1 << change % 8);
    for (const payload& bad : {changed, payload(good.data(), &good[at])}) {
      try {
        decoded(bad, data.size(), settings);
      } catch (const error& failure) {
        EXPECT_EQ(failure.code(), errc::corrupt);
        ++refused;
      }
    }
  }
  return refused;
}

}  // namespace entz::test
