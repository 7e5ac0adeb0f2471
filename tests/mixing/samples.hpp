// Seeded inputs of each kind that `mixing` has a model for.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "base/bytes.hpp"
#include "support/data.hpp"

namespace entz::test {

/// Two windows of the detection.
inline constexpr std::size_t sample_size = 32 << 10;

/// Joins the results of next(index), as they lie in memory, up to `size` bytes.
template <class Next>
bytes series(std::size_t size, Next next) {
  bytes data;
  for (std::size_t index = 0; data.size() < size; ++index) {
    const auto item = next(index);
    const auto raw = std::as_bytes(std::span(item));
    data.insert(data.end(), raw.begin(), raw.end());
  }
  data.resize(size);
  return data;
}

template <class Float>
bytes wave(std::size_t size) {
  return series(size, [](std::size_t index) {
    return std::array{static_cast<Float>(std::sin(static_cast<double>(index) / 50))};
  });
}

/// Rows of 100 bytes, each within 1 of the byte above.
inline bytes picture(std::size_t size) {
  bytes data = noise(size);
  for (std::size_t at = 100; at < size; ++at) {
    const int above = std::to_integer<int>(data[at - 100]);
    data[at] =
        static_cast<std::byte>(std::clamp(above + std::to_integer<int>(data[at]) % 3 - 1, 0, 255));
  }
  return data;
}

/// 16 bytes at a time: an instruction of 8 kinds, and a call to one of 4 places.
inline bytes machine_code(std::size_t size) {
  std::mt19937 random(3);
  return series(size, [&](std::size_t index) {
    std::array<std::uint8_t, 16> code = {0x48, 0x89, 0xC0, 0xE8, 0,    0,    0,    0,
                                         0x0F, 0x1F, 0x40, 0,    0x48, 0x8B, 0x07, 0xC3};
    code[2] |= static_cast<std::uint8_t>(random() % 8);
    store(&code[4], static_cast<std::uint32_t>(random() % 4 * 5000 - index * 16));
    return code;
  });
}

/// Each score follows from its base.
inline bytes fastq(std::size_t size) {
  std::mt19937 random(4);
  return series(size, [&](std::size_t) {
    std::string bases;
    std::string scores;
    for (int column = 0; column < 100; ++column) {
      const auto base = random() % 4;
      bases += "ACGT"[base];
      scores += "#5?I"[base];
    }
    return "@read\n" + bases + "\n+\n" + scores + "\n";
  });
}

/// 24 bytes each: a fixed frame around two fields that take one of 16 values.
inline bytes table_rows(std::size_t size) {
  const bytes words = noise(200);
  std::mt19937 random(5);
  return series(size, [&](std::size_t) {
    bytes row(words.begin() + 170, words.begin() + 194);
    std::memcpy(&row[0], &words[random() % 16 * 10], 10);
    std::memcpy(&row[12], &words[random() % 16 * 10], 10);
    return row;
  });
}

}  // namespace entz::test
