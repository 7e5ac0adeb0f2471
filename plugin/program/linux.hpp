// Every call of the command that POSIX lacks. A port to another system replaces linux.cpp.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace entz::program {

/// Numbers that include those of all open descriptors, as far as they can be learned.
std::vector<int> open_descriptors();

/// Lets a pipe hold more, so that the programs at its ends take turns less often.
void widen_pipe(int pipe);
/// The bytes written to a pipe that its reader has not taken, even if the reader has gone.
std::size_t unread_bytes(int pipe);

/// Fails with EEXIST if `to` exists, and with ENOTSUP if the file system cannot rename that way.
bool rename_unless_taken(const char* from, const char* to);

// An access control list is opaque. An empty one means that the mode says everything, and none
// that it could not be read.

std::optional<std::string> read_acl(int file);
std::optional<std::string> read_acl(const std::string& path);
/// The list that new files in `folder` inherit.
std::optional<std::string> read_default_acl(const std::string& folder);
/// An empty list removes any that the file has inherited.
bool write_acl(int file, const std::string& list);

}  // namespace entz::program
