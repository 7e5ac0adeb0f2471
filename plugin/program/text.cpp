// Escapes and number formats. None depends on the locale, which bsdtar's children do not get.
#include "text.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdarg>
#include <cstdio>

namespace entz::program {
namespace {

struct character {
  std::string_view bytes;
  unsigned code;
  bool valid;
};

/// Removes one UTF-8 character from `text`, or one byte that does not start a valid one.
character take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  character next = {text.substr(0, 1), lead, length == 0};
  if (length >= 2 && length <= 4 && length <= text.size()) {
    constexpr std::array<unsigned, 3> least = {0x80, 0x800, 0x10000};
    unsigned code = lead & (0x7fU >> length);
    bool continued = true;
    for (const char c : text.substr(1, length - 1)) {
      const auto byte = static_cast<unsigned char>(c);
      continued = continued && (byte & 0xc0U) == 0x80;
      code = code << 6 | (byte & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    if (continued && code >= least.at(length - 2) && code <= 0x10ffff && !surrogate) {
      next = {text.substr(0, length), code, true};
    }
  }
  text.remove_prefix(next.bytes.size());
  return next;
}

/// C0 and C1 controls, and the characters that break a line or reorder it.
bool is_control(unsigned code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const character next = take_character(text);
    if (next.code == '\n') {
      safe += "\\n";
    } else if (next.code == '\\') {
      safe += "\\\\";
    } else if (next.valid && !is_control(next.code)) {
      safe += next.bytes;
    } else {
      for (const char c : next.bytes) safe += formatted("\\x%02x", static_cast<unsigned char>(c));
    }
  }
  return safe;
}

std::string json_string(std::string_view text) {
  std::string json = "\"";
  while (!text.empty()) {
    const character next = take_character(text);
    if (!next.valid || is_control(next.code)) {
      json += formatted("\\u%04x", next.valid ? next.code : 0xfffd);
    } else {
      if (next.code == '"' || next.code == '\\') json += '\\';
      json += next.bytes;
    }
  }
  return json + '"';
}

json_object& json_object::add(std::string_view key, const std::string& json) {
  members_.append(members_.empty() ? "" : ",").append(json_string(key)).append(":").append(json);
  return *this;
}

json_object& json_object::add(std::string_view key, std::uint64_t value) {
  return add(key, std::to_string(value));
}

json_object& json_object::add(std::string_view key, double value) {
  if (!std::isfinite(value)) return add(key, "null");
  std::array<char, 32> digits{};
  char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  return add(key, std::string(digits.data(), end));
}

std::string rounded_size(double bytes) {
  if (bytes < 1024) return formatted("%.0f B", bytes);
  const char* unit = "KMGTPE";
  for (bytes /= 1024; bytes >= 1024 && unit[1] != 0; bytes /= 1024) ++unit;
  return formatted("%.1f %ciB", bytes, *unit);
}

double ratio(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? NAN : static_cast<double>(part) / static_cast<double>(whole);
}

std::string ratio_text(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? "-" : formatted("%.3f", ratio(part, whole));
}

std::string formatted(const char* format, ...) {
  std::va_list values;
  va_start(values, format);
  const int length = std::vsnprintf(nullptr, 0, format, values);
  va_end(values);

  std::string text(static_cast<std::size_t>(length), '\0');
  va_start(values, format);
  std::vsnprintf(text.data(), text.size() + 1, format, values);
  va_end(values);
  return text;
}

}  // namespace entz::program
