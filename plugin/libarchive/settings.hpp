// Option strings such as "level=9,threads=2". A bad one throws errc::bad_option.
#pragma once

#include <entz/options.hpp>

namespace entz::libarchive {

// `text` may be null.
options parse_write_options(const char* text);
decode_options parse_read_options(const char* text);

}  // namespace entz::libarchive
