// What the preloaded module needs of the read filter beyond its public calls.
#pragma once

#include <archive.h>

#include <cstddef>
#include <memory>
#include <span>

#include "input.hpp"

namespace entz::libarchive {

class client;

/// `head` is the first bytes of an input, or all of it: a part of the magic is a cut entz file.
bool starts_as_entz(std::span<const std::byte> head);

/// As entz_archive_read_open_*. `opened` is set before archive_read_open1 is called. Unless it is
/// null afterwards, it lives until the handle is closed.
int open_client(archive* handle, std::unique_ptr<input> in, const char* settings, client*& opened);

bool starts_with_tar_headers(client& reading);

/// Reports now what closing would report about the stream.
int check_end(client& reading);

}  // namespace entz::libarchive
