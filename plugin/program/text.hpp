// Turns untrusted names and measured numbers into text that is safe and easy to read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace entz::program {

/// With backslash escapes for control characters and for bytes that are not UTF-8.
std::string escaped(std::string_view text);
/// A quoted JSON string. Each byte that is not UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

// A string given to these two is JSON already.

class json_list {
 public:
  void add(const std::string& json) { items_ += (items_.empty() ? "" : ",") + json; }
  [[nodiscard]] std::string text() const { return '[' + items_ + ']'; }

 private:
  std::string items_;
};

class json_object {
 public:
  json_object& add(std::string_view key, const std::string& json);
  json_object& add(std::string_view key, std::uint64_t value);
  /// null if it is not finite.
  json_object& add(std::string_view key, double value);
  [[nodiscard]] std::string text() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

/// As in "512 B" or "1.5 MiB".
std::string rounded_size(double bytes);
/// `part` over `whole`; not finite if the whole is empty.
double ratio(std::uint64_t part, std::uint64_t whole);
/// That ratio to three places, or "-".
std::string ratio_text(std::uint64_t part, std::uint64_t whole);

[[gnu::format(printf, 1, 2)]] std::string formatted(const char* format, ...);

}  // namespace entz::program
