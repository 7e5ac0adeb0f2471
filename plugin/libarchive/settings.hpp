// Option strings such as "level=9,threads=2". A bad one throws errc::bad_option.
#pragma once

#include <entz/options.hpp>

#include <string_view>
#include <vector>

namespace entz::libarchive {

struct setting {
  std::string_view key;
  std::string_view value;
};

// `text` may be null.
std::vector<setting> split_settings(const char* text);
options parse_write_options(const char* text);
decode_options parse_read_options(const char* text);

}  // namespace entz::libarchive
