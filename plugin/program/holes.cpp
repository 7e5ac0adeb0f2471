// Finds the pages of the file that would hold only zeros, and seeks past them.
#include "holes.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "report.hpp"

namespace entz::program {
namespace {

/// The unit in which most file systems allocate. A smaller hole would cost a seek and save nothing.
constexpr std::size_t page_size = 4096;
constexpr std::array<std::byte, page_size> zero_page{};

off_t skip(const descriptor& file, std::uint64_t size) {
  const off_t position = lseek(file.number(), static_cast<off_t>(size), SEEK_CUR);
  if (position < 0) throw file_error(file.name());
  return position;
}

/// The size of the leading pages of `data` that are all zeros if `zeros`, or else that are not.
/// `position` is the offset of `data` in the file, so the first and last pages may be partial.
std::size_t run_of_pages(std::span<const std::byte> data, std::uint64_t position, bool zeros) {
  std::size_t size = 0;
  while (size < data.size()) {
    const std::size_t to_boundary = page_size - (position + size) % page_size;
    const std::size_t page = std::min(to_boundary, data.size() - size);
    if ((std::memcmp(&data[size], zero_page.data(), page) == 0) != zeros) break;
    size += page;
  }
  return size;
}

}  // namespace

bool takes_holes(const descriptor& file) {
  const file_status status = file.status();
  const int flags = fcntl(file.number(), F_GETFL);
  return S_ISREG(status.st_mode) && flags >= 0 && (flags & O_APPEND) == 0 &&
         lseek(file.number(), 0, SEEK_CUR) == status.st_size;
}

void write_with_holes(const descriptor& file, std::span<const std::byte> data) {
  auto position = static_cast<std::uint64_t>(skip(file, 0));
  for (bool zeros = false; !data.empty(); zeros = !zeros) {
    const std::size_t size = run_of_pages(data, position, zeros);
    if (!zeros) {
      file.write(data.first(size));
    } else if (size < data.size()) {
      skip(file, size);
    } else {
      write_hole(file, size);
    }
    data = data.subspan(size);
    position += size;
  }
}

void write_hole(const descriptor& file, std::uint64_t size) {
  // Seeking alone does not lengthen a file, and writing the last byte would allocate its page.
  const off_t end = skip(file, size);
  if (file.status().st_size < end && ftruncate(file.number(), end) != 0) {
    throw file_error(file.name());
  }
}

}  // namespace entz::program
