// The one parser of option text, such as "level=9,threads=2", for the C calls and for every host.
#pragma once

#include <entz/options.hpp>

#include <string_view>

namespace entz::common {

// Each applies `text` on top of what is set, with the keys of the structs that it is given. An
// unknown key or a bad value throws errc::bad_option, and changes nothing.

void parse_options(std::string_view text, options& settings);
void parse_options(std::string_view text, decode_options& settings);
void parse_options(std::string_view text, options& encoding, decode_options& decoding);

/// The defaults, changed by `text` unless that is null.
template <class Options>
Options parsed(const char* text) {
  Options settings;
  if (text != nullptr) parse_options(text, settings);
  return settings;
}

}  // namespace entz::common
