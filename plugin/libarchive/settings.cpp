#include "settings.hpp"

namespace entz::libarchive {

options parse_write_options(const char* text) {
  options result;
  if (text != nullptr) parse_options(text, result);
  return result;
}

decode_options parse_read_options(const char* text) {
  decode_options result;
  if (text != nullptr) parse_options(text, result);
  return result;
}

}  // namespace entz::libarchive
