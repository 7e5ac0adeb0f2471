// Runs a method through the frame, or alone on buffers exactly as large as it asks for.
#pragma once

#include <random>

#include "api/stream.hpp"
#include "methods/method.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"

namespace entz::test {

using row = std::vector<std::uint8_t>;

inline row row_of(const bytes& data) {
  const byte_view view = as_numbers(data);
  return {view.begin(), view.end()};
}

/// Also checks the round trip.
inline double packed_size(const bytes& data, const options& settings) {
  const bytes packed = compress(data, settings);
  EXPECT_TRUE(decompress(packed) == data);
  return static_cast<double>(packed.size());
}

inline row decode(const block_method& unit, const row& payload, std::size_t size) {
  row out(size);
  row scratch(unit.decode_memory(size, 0));
  unit.decode(payload, out, 0, arena(scratch));
  return out;
}

/// How many of `rounds` payloads with one byte changed are refused.
inline int refused_mutations(const block_method& unit, int rounds) {
  std::mt19937 random(1);
  const row data = row_of(mixture(6000));
  row payload(data.size());
  row scratch(unit.encode_memory(data.size(), {}));
  payload.resize(unit.encode(data, {}, payload, {}, arena(scratch)));
  EXPECT_EQ(decode(unit, payload, data.size()), data);
  int refused = 0;
  for (int round = 0; round < rounds; ++round) {
    row bad = payload;
    bad[random() % (1 + random() % bad.size())] = static_cast<std::uint8_t>(random());
    refused += fails(errc::corrupt, "", [&] { decode(unit, bad, data.size()); }) ? 1 : 0;
  }
  return refused;
}

}  // namespace entz::test
