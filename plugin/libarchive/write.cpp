// The write filter: an encoder between libarchive's client callbacks and the real output.
#include "write.hpp"

#include <entz/archive.h>
#include <entz/codec.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <utility>

#include "common/option_text.hpp"
#include "failure.hpp"
#include "output.hpp"

namespace entz::libarchive {
namespace {

/// The handle that this thread closed last, if that failed.
thread_local const archive* closed_in_error = nullptr;

/// The application's free callback, run once.
class release {
 public:
  release(archive* handle, archive_free_callback* callback, void* data)
      : handle_(handle), callback_(callback), data_(data) {}
  release(release&& other) noexcept
      : handle_(other.handle_),
        callback_(std::exchange(other.callback_, nullptr)),
        data_(other.data_) {}
  ~release() {
    if (callback_ != nullptr) failure().always([this] { callback_(handle_, data_); });
  }

 private:
  archive* handle_;
  archive_free_callback* callback_;
  void* data_;
};

class writer {
 public:
  writer(const options& settings, std::unique_ptr<output> out, release&& on_free)
      : on_free_(std::move(on_free)), encoder_(settings), out_(std::move(out)) {
    out_->open();
  }

  static la_ssize_t on_write(archive* handle, void* data, const void* buffer, std::size_t size) {
    auto& self = *static_cast<writer*>(data);
    const bool written = self.error_.attempt([&] {
      self.write({static_cast<const std::byte*>(buffer), size});
      if (size < write_size) self.finish();
    });
    return written ? static_cast<la_ssize_t>(size) : self.error_.report(handle);
  }

  static int on_close(archive* handle, void* data) {
    auto& self = *static_cast<writer*>(data);
    self.error_.attempt([&] { self.finish(); });
    self.error_.always([&] { self.out_->close(); });
    closed_in_error = self.error_ ? handle : nullptr;
    return self.error_.report(handle);
  }

  // A failed open, or a free in the fatal state, comes here without closing.
  static int on_free(archive*, void* data) {
    delete static_cast<writer*>(data);
    return ARCHIVE_OK;
  }

 private:
  void write(std::span<const std::byte> data) {
    // Should libarchive ever write short in mid-stream, another frame follows, which is as valid.
    if (std::exchange(finished_, false)) encoder_.reset();
    while (!data.empty()) {
      data = data.subspan(encoder_.write(data));
      drain();
    }
  }

  void finish() {
    if (std::exchange(finished_, true)) return;
    encoder_.finish();
    drain();
    out_->flush();
  }

  void drain() {
    for (auto run = encoder_.read(); !run.empty(); run = encoder_.read()) {
      while (!run.empty()) run = run.subspan(out_->write(run));
    }
  }

  release on_free_;
  encoder encoder_;
  std::unique_ptr<output> out_;
  failure error_;
  bool finished_ = false;
};

template <class MakeOutput>
int open_writer(archive* handle, const char* settings, const MakeOutput& make_output,
                archive_free_callback* on_free = nullptr, void* data = nullptr) {
  // This fails unless the handle is new, and then nothing may be touched.
  const int state =
      archive_write_set_bytes_per_block(handle, archive_write_get_bytes_per_block(handle));
  if (state != ARCHIVE_OK) return state;
  archive_clear_error(handle);
  return at_boundary(handle, [&] {
    release owner(handle, on_free, data);
    auto self = std::make_unique<writer>(common::parsed<entz::options>(settings), make_output(),
                                         std::move(owner));
    archive_write_set_bytes_per_block(handle, write_size);
    archive_write_set_bytes_in_last_block(handle, 1);
    return archive_write_open2(handle, self.release(), nullptr, writer::on_write, writer::on_close,
                               writer::on_free);
  });
}

}  // namespace
}  // namespace entz::libarchive

using namespace entz::libarchive;

int entz_archive_write_open_filename(archive* handle, const char* path, const char* options) {
  return open_writer(handle, options, [&] { return path_output(handle, path); });
}

int entz_archive_write_open_fd(archive* handle, int fd, const char* options) {
  return open_writer(handle, options, [&] { return descriptor_output(handle, fd); });
}

int entz_archive_write_open_FILE(archive* handle, FILE* file, const char* options) {
  return open_writer(handle, options, [&] { return stdio_output(handle, file); });
}

int entz_archive_write_open_memory(archive* handle, void* buffer, size_t size, size_t* used,
                                   const char* options) {
  return open_writer(handle, options, [&] { return memory_output(buffer, size, used); });
}

int entz_archive_write_open_callbacks(archive* handle, void* client_data,
                                      archive_open_callback* on_open,
                                      archive_write_callback* on_write,
                                      archive_close_callback* on_close,
                                      archive_free_callback* on_free, const char* options) {
  const write_callbacks callbacks{client_data, on_open, on_write, on_close};
  return open_writer(
      handle, options, [&] { return callback_output(handle, callbacks); }, on_free, client_data);
}

int entz_archive_write_close(archive* handle) {
  const int result = archive_write_close(handle);
  // The errno tells a new handle from an earlier one at the same address.
  return closed_in_error == handle && archive_errno(handle) != 0 ? ARCHIVE_FATAL : result;
}
