// One small class for each kind of output.
#include "output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <utility>

#include "failure.hpp"

namespace entz::libarchive {
namespace {

/// Keeps an archive from being added to itself.
void skip_own_file(archive* handle, int descriptor) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return;
  archive_write_set_skip_file(handle, static_cast<la_int64_t>(status.st_dev),
                              static_cast<la_int64_t>(status.st_ino));
}

class to_descriptor : public output {
 public:
  to_descriptor(archive* handle, int descriptor, std::string name)
      : handle_(handle), descriptor_(descriptor), name_(std::move(name)) {}

  void open() override {
    if (::fcntl(descriptor_, F_GETFD) < 0) throw_errno("write", name_);
    skip_own_file(handle_, descriptor_);
  }

  std::size_t write(std::span<const std::byte> data) override {
    for (;;) {
      errno = 0;
      const ssize_t count = ::write(descriptor_, data.data(), data.size());
      if (count > 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) throw_errno("write", name_);
    }
  }

 protected:
  archive* handle_;
  int descriptor_;
  std::string name_;
};

class to_path final : public to_descriptor {
 public:
  to_path(archive* handle, const std::string& path)
      : to_descriptor(handle, -1, "'" + path + "'"), path_(path) {}
  ~to_path() override {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  void open() override {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor_ < 0) throw_errno("open", name_);
    to_descriptor::open();
  }

  void close() override {
    if (::close(std::exchange(descriptor_, -1)) != 0) throw_errno("close", name_);
  }

 private:
  std::string path_;
};

class to_stdio final : public output {
 public:
  to_stdio(archive* handle, std::FILE* file) : handle_(handle), file_(file) {}

  void open() override {
    if (file_ == nullptr) throw io_error(EINVAL, "entz: the FILE is null");
    skip_own_file(handle_, ::fileno(file_));
  }

  std::size_t write(std::span<const std::byte> data) override {
    if (std::fwrite(data.data(), 1, data.size(), file_) < data.size()) throw_errno("write", "FILE");
    return data.size();
  }

  void flush() override {
    if (std::fflush(file_) != 0) throw_errno("write", "FILE");
  }

 private:
  archive* handle_;
  std::FILE* file_;
};

class to_memory final : public output {
 public:
  to_memory(std::span<std::byte> buffer, std::size_t* used) : rest_(buffer), used_(used) {}

  void open() override {
    if (used_ != nullptr) *used_ = 0;
  }

  std::size_t write(std::span<const std::byte> data) override {
    if (data.size() > rest_.size()) throw io_error(ENOMEM, "entz: the output buffer is too small");
    std::copy(data.begin(), data.end(), rest_.begin());
    rest_ = rest_.subspan(data.size());
    if (used_ != nullptr) *used_ += data.size();
    return data.size();
  }

 private:
  std::span<std::byte> rest_;
  std::size_t* used_;
};

class to_callbacks final : public output {
 public:
  to_callbacks(archive* handle, const write_callbacks& callbacks)
      : handle_(handle), app_(callbacks), block_size_(archive_write_get_bytes_per_block(handle)) {}

  void open() override {
    if (app_.write == nullptr) throw io_error(EINVAL, "entz: no write callback was given");
    if (app_.open != nullptr && app_.open(handle_, app_.data) != ARCHIVE_OK) {
      throw_callback_error(handle_, "open");
    }
  }

  std::size_t write(std::span<const std::byte> data) override {
    // A callback written for libarchive may count on getting one block at most.
    const std::size_t size = block_size_ > 0
                                 ? std::min(data.size(), static_cast<std::size_t>(block_size_))
                                 : data.size();
    const la_ssize_t count = app_.write(handle_, app_.data, data.data(), size);
    if (count <= 0 || std::cmp_greater(count, size)) throw_callback_error(handle_, "write");
    return static_cast<std::size_t>(count);
  }

  void close() override {
    if (app_.close != nullptr && app_.close(handle_, app_.data) != ARCHIVE_OK) {
      throw_callback_error(handle_, "close");
    }
  }

 private:
  archive* handle_;
  write_callbacks app_;
  int block_size_;
};

}  // namespace

std::unique_ptr<output> path_output(archive* handle, const char* path) {
  if (path == nullptr || *path == '\0') return descriptor_output(handle, STDOUT_FILENO);
  return std::make_unique<to_path>(handle, path);
}

std::unique_ptr<output> descriptor_output(archive* handle, int descriptor) {
  return std::make_unique<to_descriptor>(handle, descriptor,
                                         "descriptor " + std::to_string(descriptor));
}

std::unique_ptr<output> stdio_output(archive* handle, std::FILE* file) {
  return std::make_unique<to_stdio>(handle, file);
}

std::unique_ptr<output> memory_output(void* buffer, std::size_t size, std::size_t* used) {
  return std::make_unique<to_memory>(std::span(static_cast<std::byte*>(buffer), size), used);
}

std::unique_ptr<output> callback_output(archive* handle, const write_callbacks& callbacks) {
  return std::make_unique<to_callbacks>(handle, callbacks);
}

}  // namespace entz::libarchive
