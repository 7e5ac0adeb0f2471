// The system calls behind descriptor, with their retries.
#include "descriptor.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "report.hpp"

namespace entz::program {
namespace {

/// Repeats a read or write until it moves bytes or meets the end.
template <class Call>
std::size_t retry(const descriptor& file, short ready, Call call) {
  for (;;) {
    const ssize_t count = call();
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno == EAGAIN) {
      file.wait(ready, -1);
    } else if (errno != EINTR) {
      throw file_error(file.name());
    }
  }
}

}  // namespace

descriptor::descriptor(int number, const std::string& name) : number_(number) {
  if (number < 0) throw file_error(name);
  name_ = name;
}

descriptor::descriptor(descriptor&& other) noexcept { *this = std::move(other); }

descriptor& descriptor::operator=(descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  std::swap(name_, other.name_);
  return *this;
}

descriptor::~descriptor() {
  if (number_ >= 0) ::close(number_);
}

file_status descriptor::status() const {
  file_status status{};
  if (fstat(number_, &status) != 0) throw file_error(name_);
  return status;
}

std::size_t descriptor::read(std::span<std::byte> out) const {
  return retry(*this, POLLIN, [&] { return ::read(number_, out.data(), out.size()); });
}

void descriptor::read_at(std::uint64_t offset, std::span<std::byte> out) const {
  while (!out.empty()) {
    const std::size_t count = retry(*this, POLLIN, [&] {
      return pread(number_, out.data(), out.size(), static_cast<off_t>(offset));
    });
    if (count == 0) throw file_error(name_, "shrank while it was being read");
    out = out.subspan(count);
    offset += count;
  }
}

void descriptor::write(std::span<const std::byte> data) const {
  // Linux caches a larger write in larger runs of pages. Those are seldom the ones just freed, and
  // in a virtual machine that returns free memory to its host, they take several times as long to
  // fill. Smaller writes than this begin to pay for their system calls.
  constexpr std::size_t most = std::size_t{128} << 10;
  while (!data.empty()) {
    const std::size_t count = retry(
        *this, POLLOUT, [&] { return ::write(number_, data.data(), std::min(data.size(), most)); });
    if (count == 0) throw file_error(name_, "takes no more data");
    data = data.subspan(count);
  }
}

bool descriptor::wait(short events, int milliseconds) const {
  pollfd request = {number_, events, 0};
  for (;;) {
    const int ready = poll(&request, 1, milliseconds);
    if (ready >= 0) return ready > 0;
    if (errno != EINTR) throw file_error(name_);
  }
}

void descriptor::close() {
  if (::close(std::exchange(number_, -1)) != 0) throw file_error(name_);
}

}  // namespace entz::program
