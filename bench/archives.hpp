// Tars, written and read through libarchive.
#pragma once

#include <archive.h>

#include <stdexcept>

#include "coder.hpp"

namespace entz::bench {

class archive_handle {
 public:
  explicit archive_handle(archive* handle) : handle_(handle, archive_free) {}

  operator archive*() const { return handle_.get(); }
  std::size_t check(la_ssize_t result) const {
    if (result >= 0) return static_cast<std::size_t>(result);
    const char* const message = archive_error_string(*this);
    throw std::runtime_error(message != nullptr ? message : "libarchive failed");
  }

 private:
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

struct member {
  std::string name;
  view bytes;
};

/// Writes a regular file's header.
void start_member(const archive_handle& writer, const std::string& name, std::size_t size);

std::vector<std::byte> make_tar(const std::vector<member>& members);

}  // namespace entz::bench
