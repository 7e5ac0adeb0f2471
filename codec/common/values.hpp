// Option values as people write them, for the option text and for the hosts' own flags.
#pragma once

#include <entz/options.hpp>

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace entz::common {

struct setting {
  std::string_view key;
  /// Absent if the item has no '='.
  std::optional<std::string_view> value;
};

/// The items of a list such as "level=9,long", less any empty ones.
std::vector<setting> split_settings(std::string_view text);

// `option` is the name as the user knows it, such as "--memory" or "level". A bad value throws
// errc::bad_option with a message that gives that name, the value and what is accepted.

/// Decimal digits and nothing else, from `low` to `high`.
unsigned parse_number(std::string_view option, std::string_view text, unsigned low, unsigned high);
/// A count of bytes. K, M, G or T in either case, with or without "B" or "iB", scales by 1024s.
std::uint64_t parse_size(std::string_view option, std::string_view text);
method parse_method(std::string_view option, std::string_view text);
code_kind parse_code(std::string_view option, std::string_view text);

/// The names that the two functions above accept.
std::string_view name_of(method value);
std::string_view name_of(code_kind value);

}  // namespace entz::common
