// With an ACL, the mode's group bits are the ACL's mask and not the group's rights, and an entry
// can also deny what others have. So a mode without its ACL is safe only for the owner.
#include "permissions.hpp"

#include <unistd.h>

#include "linux.hpp"

namespace entz::program {

bool grant(const permissions& wanted, const descriptor& file) {
  mode_t mode = wanted.mode & 07777;
  bool same_group = true;
  if (fchown(file.number(), wanted.owner, wanted.group) != 0) {
    mode &= 0777;
    same_group = fchown(file.number(), static_cast<uid_t>(-1), wanted.group) == 0;
    // Another group gets no right that everyone does not have.
    if (!same_group) mode &= 0707 | (mode & 07) << 3;
  }
  const bool acl_applies = wanted.acl && (same_group || wanted.acl->empty());
  if (!acl_applies || !write_acl(file.number(), *wanted.acl)) mode &= 0700;
  return fchmod(file.number(), mode) == 0;
}

bool grant_default(const std::string& folder, const descriptor& file) {
  const std::optional<std::string> inherited = read_default_acl(folder);
  mode_t allowed = 0600;
  if (inherited && inherited->empty()) {
    const mode_t mask = umask(0);
    umask(mask);
    allowed = ~mask;
  } else if (inherited && write_acl(file.number(), *inherited)) {
    // A default ACL takes the place of the umask.
    allowed = file.status().st_mode;
  }
  return fchmod(file.number(), 0666 & allowed) == 0;
}

}  // namespace entz::program
