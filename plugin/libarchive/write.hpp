// The block size of the write filter, by which the preloaded module also knows its handles.
#pragma once

#include <cstddef>

namespace entz::libarchive {

// libarchive heeds an error from the write callback, but not from the close callback. Without
// padding, only its last write is short, so the frame can end there. Archives come in multiples of
// 512 bytes, which a prime seldom divides; entz_archive_write_close covers those that it does.
inline constexpr std::size_t write_size = 4093;

}  // namespace entz::libarchive
