// Who may use a new file: never anybody who could not use the file that it stands for.
#pragma once

#include <optional>
#include <string>

#include "descriptor.hpp"

namespace entz::program {

struct permissions {
  /// -1 leaves them as they are.
  uid_t owner = static_cast<uid_t>(-1);
  gid_t group = static_cast<gid_t>(-1);
  mode_t mode = 0;
  /// See linux.hpp.
  std::optional<std::string> acl;
};

/// Gives `wanted` to `file`, or less where the owner, the group or the ACL cannot be had, which is
/// normal. Returns false, with errno set, if even the mode cannot be set.
bool grant(const permissions& wanted, const descriptor& file);

/// Gives `file` what open() with mode 0666 would have given it in `folder`. Fails as grant() does.
bool grant_default(const std::string& folder, const descriptor& file);

}  // namespace entz::program
