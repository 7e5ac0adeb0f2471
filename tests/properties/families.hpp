// Families of data that have tripped one method or another. A seed picks a family's parameters.
#pragma once

#include <map>
#include <random>

#include "mixing/samples.hpp"

namespace entz::test {

using family = bytes (*)(std::size_t size, std::mt19937& random);

inline bytes low_bytes(std::uint64_t value, std::size_t width, bool big_endian = false) {
  bytes number(width);
  std::memcpy(number.data(), &value, width);
  if (big_endian) std::reverse(number.begin(), number.end());
  return number;
}

/// A word that replacing each letter by its rule, again and again, makes of "a".
inline bytes substituted(std::size_t size, std::string_view for_a, std::string_view for_b) {
  std::string word(for_a);
  for (std::size_t at = 1; word.size() < size; ++at) word += word[at] == 'a' ? for_a : for_b;
  return to_bytes(word.substr(0, size));
}

inline const std::map<std::string, family> families = {
    {"Counters",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t width = std::array{2U, 3U, 4U, 8U}[random() % 4];
       const std::uint64_t step = random() % 2 == 0 ? 1 : 1 + random() % 5000;
       const bool big_endian = random() % 2 == 0;
       return series(size,
                     [&](std::size_t index) { return low_bytes(index * step, width, big_endian); });
     }},
    {"DecimalLines",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t first = random() % 1'000'000;
       const std::size_t step = random() % 2 == 0 ? 1 : 1 + random() % 50;
       return series(
           size, [&](std::size_t index) { return std::to_string(first + index * step) + '\n'; });
     }},
    {"SelfSimilar",
     [](std::size_t size, std::mt19937& random) {
       // Thue-Morse, Fibonacci and period doubling.
       return substituted(size, "ab", std::array{"ba", "a", "aa"}[random() % 3]);
     }},
    {"WideText",
     [](std::size_t size, std::mt19937& random) {
       const bytes narrow = text(size / 2, random());
       const std::size_t width = 2U << random() % 2;
       const bool big_endian = random() % 2 == 0;
       return series(size, [&](std::size_t index) {
         return low_bytes(std::to_integer<unsigned>(narrow[index]), width, big_endian);
       });
     }},
    {"RisingSamples",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t width = 2 + random() % 5;
       const std::size_t steps = 4U << random() % 6;
       std::uint64_t value = 0;
       return series(size,
                     [&](std::size_t) { return low_bytes(value += 1 + random() % steps, width); });
     }},
    {"Sparse",
     [](std::size_t size, std::mt19937& random) {
       bytes data(size, static_cast<std::byte>(random() % 2 * random()));
       for (std::size_t left = size >> (5 + random() % 7); left > 0; --left) {
         const std::size_t at = random() % size;
         data[at] = static_cast<std::byte>(random());
       }
       return data;
     }},
    {"EditedRepeats",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t period = 1 + random() % (size >> (1 + random() % 8));
       bytes data = periodic(size, period, random());
       for (std::size_t at = 0, gap = 32U << random() % 8; at < size; at += 1 + random() % gap)
         data[at] = static_cast<std::byte>(random());
       return data;
     }},
    {"EncodedNoise",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t digits = std::array{10U, 16U, 32U, 64U}[random() % 4];
       const std::size_t line = random() % 2 == 0 ? 77 : SIZE_MAX;
       return series(size, [&](std::size_t index) {
         return std::array{
             static_cast<char>(index % line == line - 1 ? '\n' : '0' + random() % digits)};
       });
     }},
    {"MarkovChain",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t choices = 2U << random() % 5;
       std::size_t state = 0;
       return series(size, [&](std::size_t) {
         state = (state * 37 + random() % choices * 3) % 128;
         return std::array{static_cast<char>(state)};
       });
     }},
    {"Table",
     [](std::size_t size, std::mt19937& random) {
       const std::size_t spread = 10U << random() % 12;
       return series(size, [&](std::size_t index) {
         const std::string value = std::to_string(random() % spread);
         return std::to_string(1'700'000'000 + 60 * index) + ',' + value + ',' +
                std::array{"ok", "late", "lost"}[random() % 3] + '\n';
       });
     }},
    {"Walk",
     [](std::size_t size, std::mt19937& random) {
       const auto seed = random();
       return numbers(size, 2U << seed % 3, seed % 2 == 0, seed);
     }},
    {"Mixture", [](std::size_t size, std::mt19937& random) { return mixture(size, random()); }},
};

}  // namespace entz::test
