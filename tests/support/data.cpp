#include "support/data.hpp"

#include <algorithm>
#include <bit>
#include <random>

namespace entz::test {

bytes to_bytes(std::string_view text) {
  const auto view = std::as_bytes(std::span(text));
  return {view.begin(), view.end()};
}

std::string to_string(std::span<const std::byte> data) {
  return {reinterpret_cast<const char*>(data.data()), data.size()};
}

bytes join(const std::vector<bytes>& parts) {
  bytes all;
  for (const bytes& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

bytes noise(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  bytes data(size);
  for (std::byte& value : data) value = static_cast<std::byte>(random());
  return data;
}

bytes text(std::size_t size, std::uint64_t seed) {
  constexpr std::string_view letters = "eeeeetttaaaooiinnsshhrrdlcumwfgypbvk";
  std::mt19937_64 random(seed);
  std::string all;
  while (all.size() < size) {
    const std::uint64_t vocabulary = std::uint64_t{2} << (random() % 11);
    std::minstd_rand word(static_cast<std::uint32_t>(1 + 7919 * (random() % vocabulary)));
    for (auto length = 2 + word() % 8; length > 0; --length)
      all += letters[word() % letters.size()];
    all += random() % 12 == 0 ? ".\n" : " ";
  }
  all.resize(size);
  return to_bytes(all);
}

bytes skewed(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  bytes data(size);
  for (std::byte& value : data) value = static_cast<std::byte>(std::countr_zero(random()));
  return data;
}

bytes periodic(std::size_t size, std::size_t period, std::uint64_t seed) {
  const bytes pattern = noise(period, seed);
  bytes data(size);
  for (std::size_t i = 0; i < size; ++i) data[i] = pattern[i % period];
  return data;
}

bytes numbers(std::size_t size, unsigned width, bool big_endian, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::uint64_t value = random();
  bytes data(size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t place = i % width;
    if (place == 0) value += random() % 1024 - 512;
    data[i] = static_cast<std::byte>(value >> (8 * (big_endian ? width - 1 - place : place)));
  }
  return data;
}

bytes mixture(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<bytes> parts;
  for (std::size_t left = size; left > 0; left -= parts.back().size()) {
    const std::size_t length = std::min<std::size_t>(left, 1 + random() % (1 + size / 4));
    const std::uint64_t choice = random();
    switch (parts.size() % 5) {
      case 0:
        parts.push_back(text(length, choice));
        break;
      case 1:
        parts.push_back(numbers(length, 2U << (choice % 3), choice % 2 == 0, choice));
        break;
      case 2:
        parts.push_back(periodic(length, 1 + choice % 40, choice));
        break;
      case 3:
        parts.push_back(skewed(length, choice));
        break;
      default:
        parts.push_back(noise(length, choice));
    }
  }
  return join(parts);
}

}  // namespace entz::test
