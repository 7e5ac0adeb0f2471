#include "descriptors.hpp"

#include <filesystem>

namespace entz::libarchive {

namespace fs = std::filesystem;

std::vector<int> open_descriptors() {
  std::vector<int> result;
  std::error_code unknown;
  for (const auto& entry : fs::directory_iterator("/proc/self/fd", unknown)) {
    result.push_back(std::stoi(entry.path().filename()));
  }
  return result;
}

std::string path_of(int descriptor) {
  std::error_code unknown;
  return fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor), unknown);
}

}  // namespace entz::libarchive
