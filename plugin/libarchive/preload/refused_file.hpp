// Clears up after a refusal. The program has made its file by then, and left empty that would pass
// for an archive without members, and for a finished target.
#pragma once

namespace entz::libarchive {

/// Removes the file that `descriptor` writes when the program exits, if the program has closed it
/// and it is still empty. No sooner, since the program may yet have a use for it. Only the last
/// call counts.
void remove_if_abandoned(int descriptor);

}  // namespace entz::libarchive
