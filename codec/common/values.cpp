// Parses numbers, sizes and the names of methods and codes.
#include "common/values.hpp"

#include <entz/error.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <span>
#include <string>

namespace entz::common {
namespace {

// Each in the order of its enumeration.
constexpr std::array<std::string_view, 6> method_names = {"automatic",  "stored", "huffman",
                                                          "arithmetic", "lz",     "mixing"};
constexpr std::array<std::string_view, 3> code_names = {"huffman", "fano", "shannon"};

[[noreturn]] void refuse(std::string_view option, std::string_view text, const std::string& valid) {
  throw error(errc::bad_option,
              std::string(option) + " must be " + valid + ", not '" + std::string(text) + "'");
}

std::size_t find_name(std::string_view option, std::string_view text,
                      std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, text);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::string valid(names.front());
  for (std::size_t i = 1; i < names.size(); ++i) {
    valid.append(i + 1 < names.size() ? ", " : " or ").append(names[i]);
  }
  refuse(option, text, valid);
}

/// The power of two that a suffix stands for, or -1.
int suffix_shift(std::string suffix) {
  for (char& c : suffix) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  if (suffix.empty() || suffix == "b") return 0;
  const std::size_t unit = std::string_view("kmgt").find(suffix.front());
  const std::string_view rest = std::string_view(suffix).substr(1);
  if (unit == std::string_view::npos || (!rest.empty() && rest != "b" && rest != "ib")) return -1;
  return 10 * static_cast<int>(unit + 1);
}

}  // namespace

std::vector<setting> split_settings(std::string_view text) {
  std::vector<setting> items;
  while (!text.empty()) {
    const std::string_view item = text.substr(0, text.find(','));
    text.remove_prefix(std::min(text.size(), item.size() + 1));
    if (item.empty()) continue;
    const std::size_t equals = item.find('=');
    items.push_back({item.substr(0, equals), std::nullopt});
    if (equals != std::string_view::npos) items.back().value = item.substr(equals + 1);
  }
  return items;
}

unsigned parse_number(std::string_view option, std::string_view text, unsigned low, unsigned high) {
  unsigned value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, failure] = std::from_chars(text.data(), last, value);
  if (failure != std::errc{} || end != last || value < low || value > high) {
    refuse(option, text, "a number from " + std::to_string(low) + " to " + std::to_string(high));
  }
  return value;
}

std::uint64_t parse_size(std::string_view option, std::string_view text) {
  std::uint64_t value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, failure] = std::from_chars(text.data(), last, value);
  const int shift = suffix_shift({end, last});
  if (failure == std::errc::invalid_argument || shift < 0) {
    refuse(option, text, "a size such as 4096, 64K, 16M or 2G");
  }
  if (failure != std::errc{} || value > std::numeric_limits<std::uint64_t>::max() >> shift) {
    refuse(option, text, "a size below 2^64 bytes");
  }
  return value << shift;
}

method parse_method(std::string_view option, std::string_view text) {
  return static_cast<method>(find_name(option, text, method_names));
}

code_kind parse_code(std::string_view option, std::string_view text) {
  return static_cast<code_kind>(find_name(option, text, code_names));
}

std::string_view name_of(method value) { return method_names.at(static_cast<std::size_t>(value)); }

std::string_view name_of(code_kind value) { return code_names.at(static_cast<std::size_t>(value)); }

}  // namespace entz::common
