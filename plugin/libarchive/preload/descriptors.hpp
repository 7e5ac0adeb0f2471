// What the process has open, as Linux's /proc tells it. Without that, nothing is known.
#pragma once

#include <string>
#include <vector>

namespace entz::libarchive {

std::vector<int> open_descriptors();
/// Empty if it is not known.
std::string path_of(int descriptor);

}  // namespace entz::libarchive
