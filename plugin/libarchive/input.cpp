// One small class for each kind of input.
#include "input.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <utility>
#include <vector>

namespace entz::libarchive {
namespace {

constexpr std::size_t usual_read_size = 128 << 10;

/// Keeps extraction from overwriting the archive. Returns whether the file is of a kind that seeks.
bool inspect_file(archive* handle, int descriptor, const std::string& name) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0) throw_errno("read", name);
  if (S_ISREG(status.st_mode)) {
    archive_read_extract_set_skip_file(handle, static_cast<la_int64_t>(status.st_dev),
                                       static_cast<la_int64_t>(status.st_ino));
  }
  return S_ISREG(status.st_mode) || S_ISBLK(status.st_mode);
}

class from_descriptor : public input {
 public:
  from_descriptor(archive* handle, int descriptor, std::string name, std::size_t block_size)
      : handle_(handle),
        descriptor_(descriptor),
        name_(std::move(name)),
        buffer_(std::max(block_size, usual_read_size)) {}

  void open() override {
    if (inspect_file(handle_, descriptor_, name_)) origin_ = ::lseek(descriptor_, 0, SEEK_CUR);
  }

  std::span<const std::byte> read() override { return std::span(buffer_).first(fill(buffer_)); }

  [[nodiscard]] bool can_seek() const override { return origin_ >= 0; }

  std::int64_t seek(std::int64_t offset, int whence) override {
    const off_t at = ::lseek(descriptor_, whence == SEEK_SET ? origin_ + offset : offset, whence);
    if (at < 0) throw_errno("seek in", name_);
    return at - origin_;
  }

  void read_at(std::uint64_t offset, std::span<std::byte> out) override {
    seek(static_cast<std::int64_t>(offset), SEEK_SET);
    while (!out.empty()) {
      const std::size_t count = fill(out);
      if (count == 0) throw io_error(EIO, "entz: " + name_ + " shrank while it was being read");
      out = out.subspan(count);
    }
  }

 protected:
  archive* handle_;
  int descriptor_;
  std::string name_;

 private:
  std::size_t fill(std::span<std::byte> out) {
    for (;;) {
      const ssize_t count = ::read(descriptor_, out.data(), out.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) throw_errno("read", name_);
    }
  }

  std::vector<std::byte> buffer_;
  off_t origin_ = -1;
};

class from_path final : public from_descriptor {
 public:
  from_path(archive* handle, const std::string& path, std::size_t block_size)
      : from_descriptor(handle, -1, "'" + path + "'", block_size), path_(path) {}
  ~from_path() override {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  void open() override {
    descriptor_ = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor_ < 0) throw_errno("open", name_);
    from_descriptor::open();
  }

 private:
  std::string path_;
};

class from_stdio final : public input {
 public:
  from_stdio(archive* handle, std::FILE* file) : handle_(handle), file_(file) {}

  void open() override {
    if (file_ == nullptr) throw io_error(EINVAL, "entz: the FILE is null");
    // One from fmemopen has no descriptor, and may still seek.
    const int descriptor = ::fileno(file_);
    if (descriptor < 0 || inspect_file(handle_, descriptor, "FILE")) origin_ = ::ftello(file_);
  }

  std::span<const std::byte> read() override {
    const std::size_t count = std::fread(buffer_.data(), 1, buffer_.size(), file_);
    if (count < buffer_.size() && std::ferror(file_) != 0) throw_errno("read", "FILE");
    return std::span(buffer_).first(count);
  }

  [[nodiscard]] bool can_seek() const override { return origin_ >= 0; }

  std::int64_t seek(std::int64_t offset, int whence) override {
    if (::fseeko(file_, whence == SEEK_SET ? origin_ + offset : offset, whence) != 0) {
      throw_errno("seek in", "FILE");
    }
    return ::ftello(file_) - origin_;
  }

  void read_at(std::uint64_t offset, std::span<std::byte> out) override {
    seek(static_cast<std::int64_t>(offset), SEEK_SET);
    if (std::fread(out.data(), 1, out.size(), file_) == out.size()) return;
    if (std::ferror(file_) != 0) throw_errno("read", "FILE");
    throw io_error(EIO, "entz: the FILE shrank while it was being read");
  }

 private:
  archive* handle_;
  std::FILE* file_;
  std::vector<std::byte> buffer_ = std::vector<std::byte>(usual_read_size);
  off_t origin_ = -1;
};

class from_memory final : public input {
 public:
  explicit from_memory(std::span<const std::byte> data) : data_(data) {}

  std::span<const std::byte> read() override {
    return data_.subspan(std::exchange(position_, data_.size()));
  }

  [[nodiscard]] bool can_seek() const override { return true; }

  std::int64_t seek(std::int64_t offset, int whence) override {
    const std::size_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : data_.size();
    const std::size_t target = base + static_cast<std::size_t>(offset);
    if (target > data_.size()) throw seek_refused(EINVAL, "entz: seek outside the buffer");
    position_ = target;
    return static_cast<std::int64_t>(target);
  }

 private:
  std::span<const std::byte> data_;
  std::size_t position_ = 0;
};

class from_callbacks final : public input {
 public:
  from_callbacks(archive* handle, const read_callbacks& callbacks)
      : handle_(handle), app_(callbacks) {}

  void open() override {
    if (app_.read == nullptr) throw io_error(EINVAL, "entz: no read callback was given");
    if (app_.open != nullptr && app_.open(handle_, app_.data) != ARCHIVE_OK) {
      throw_callback_error(handle_, "open");
    }
  }

  std::span<const std::byte> read() override {
    const void* buffer = nullptr;
    const la_ssize_t count = app_.read(handle_, app_.data, &buffer);
    if (count < 0) throw_callback_error(handle_, "read");
    return {static_cast<const std::byte*>(buffer), static_cast<std::size_t>(count)};
  }

  [[nodiscard]] bool can_seek() const override { return app_.seek != nullptr && !refused_; }

  std::int64_t seek(std::int64_t offset, int whence) override {
    const la_int64_t at = refused_ ? -1 : app_.seek(handle_, app_.data, offset, whence);
    if (at < 0 && has_sought_) throw_callback_error(handle_, "seek");
    refused_ = at < 0;
    if (refused_) throw seek_refused(ESPIPE, "entz: the input cannot seek");
    // Some callbacks can tell the position and no more.
    has_sought_ = has_sought_ || whence != SEEK_CUR || offset != 0;
    return at;
  }

  std::int64_t skip(std::int64_t count) override {
    if (app_.skip == nullptr) return input::skip(count);
    const la_int64_t skipped = app_.skip(handle_, app_.data, count);
    if (skipped < 0) throw_callback_error(handle_, "skip");
    return skipped;
  }

  void close() override {
    if (app_.close != nullptr && app_.close(handle_, app_.data) != ARCHIVE_OK) {
      throw_callback_error(handle_, "close");
    }
  }

 private:
  archive* handle_;
  read_callbacks app_;
  bool has_sought_ = false;
  bool refused_ = false;
};

}  // namespace

std::int64_t input::skip(std::int64_t count) {
  if (!can_seek()) return 0;
  try {
    const std::int64_t here = seek(0, SEEK_CUR);
    const std::int64_t left = std::max<std::int64_t>(seek(0, SEEK_END) - here, 0);
    return seek(here + std::min(count, left), SEEK_SET) - here;
  } catch (const seek_refused&) {
    return 0;
  }
}

void input::read_at(std::uint64_t offset, std::span<std::byte> out) {
  seek(static_cast<std::int64_t>(offset), SEEK_SET);
  while (!out.empty()) {
    const auto bytes = read();
    if (bytes.empty()) throw io_error(EIO, "entz: the input shrank while it was being read");
    const std::size_t count = std::min(bytes.size(), out.size());
    std::copy_n(bytes.begin(), count, out.begin());
    out = out.subspan(count);
  }
}

std::unique_ptr<input> path_input(archive* handle, const char* path, std::size_t block_size) {
  if (path == nullptr || *path == '\0') return descriptor_input(handle, STDIN_FILENO, block_size);
  return std::make_unique<from_path>(handle, path, block_size);
}

std::unique_ptr<input> descriptor_input(archive* handle, int descriptor, std::size_t block_size) {
  return std::make_unique<from_descriptor>(handle, descriptor,
                                           "descriptor " + std::to_string(descriptor), block_size);
}

std::unique_ptr<input> stdio_input(archive* handle, std::FILE* file) {
  return std::make_unique<from_stdio>(handle, file);
}

std::unique_ptr<input> memory_input(const void* buffer, std::size_t size) {
  return std::make_unique<from_memory>(std::span(static_cast<const std::byte*>(buffer), size));
}

std::unique_ptr<input> callback_input(archive* handle, const read_callbacks& callbacks) {
  return std::make_unique<from_callbacks>(handle, callbacks);
}

}  // namespace entz::libarchive
