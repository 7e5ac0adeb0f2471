// The read filter: looks at the start of the input, then decodes it or passes it through.
#include "read.hpp"

#include <entz/archive.h>
#include <entz/entz.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "common/option_text.hpp"
#include "decoded.hpp"
#include "failure.hpp"

namespace entz::libarchive {

/// The state behind libarchive's client callbacks.
class client {
 public:
  client(archive* handle, std::unique_ptr<input> in) : handle_(handle), in_(std::move(in)) {}

  static int open(std::unique_ptr<client> self, const char* settings, client** opened) {
    archive* const handle = self->handle_;
    const bool ready = self->error_.attempt([&] {
      self->sniff(common::parsed<decode_options>(settings));
      if (archive_read_set_callback_data(handle, self.get()) != ARCHIVE_OK) throw std::bad_alloc();
    });
    if (!ready) return self->close();
    archive_read_set_read_callback(handle, on_read);
    archive_read_set_skip_callback(handle, on_skip);
    archive_read_set_seek_callback(handle, self->in_->can_seek() ? on_seek : nullptr);
    archive_read_set_close_callback(handle, on_close);

    if (opened != nullptr) *opened = self.get();
    const int result = archive_read_open1(handle);
    // A failed open may have closed the client, may close it on free, or may not know of it.
    if (!self->closed_ && archive_filter_count(handle) == 0) self->close();
    // Format detection takes a failed read for "not my format".
    const int own_result = self->error_.report(handle);
    if (!self->closed_) {
      self.release()->owned_by_handle_ = true;
    } else if (opened != nullptr) {
      *opened = nullptr;
    }
    return std::min(result, own_result);
  }

  bool starts_with_tar_headers() {
    bool found = false;
    if (decoded_) error_.attempt([&] { found = decoded_->starts_with_tar_headers(); });
    return found;
  }

  int check_end() {
    if (decoded_) error_.attempt([&] { check_rest(); });
    return error_.report(handle_);
  }

 private:
  void sniff(const decode_options& settings) {
    in_->open();
    head_ = in_->read();
    for (auto more = head_; !more.empty() && head_.size() < ENTZ_MAGIC_SIZE;) {
      if (joined_.empty()) joined_.assign(head_.begin(), head_.end());
      more = in_->read();
      joined_.insert(joined_.end(), more.begin(), more.end());
      head_ = joined_;
    }
    if (starts_as_entz(head_)) decoded_.emplace(*in_, head_, settings);
    head_unread_ = !decoded_;
  }

  std::span<const std::byte> read() {
    if (decoded_) return decoded_->read();
    return std::exchange(head_unread_, false) ? head_ : in_->read();
  }

  int close() {
    closed_ = true;
    check_end();
    error_.always([&] { in_->close(); });
    return error_.report(handle_);
  }

  // Format readers stop at their own end marker, before the end of the entz stream.
  void check_rest() {
    const int format = archive_format(handle_) & ARCHIVE_FORMAT_BASE_MASK;
    const la_int64_t consumed = archive_filter_bytes(handle_, -1);
    const bool unfiltered = archive_filter_bytes(handle_, 0) == consumed;
    const bool zero_padded =
        unfiltered && (format == ARCHIVE_FORMAT_TAR || format == ARCHIVE_FORMAT_CPIO);
    if (consumed >= 0) decoded_->check_rest(static_cast<std::uint64_t>(consumed), zero_padded);
  }

  static la_ssize_t on_read(archive* handle, void* data, const void** buffer) {
    auto& self = *static_cast<client*>(data);
    std::span<const std::byte> run;
    if (!self.error_.attempt([&] { run = self.read(); })) return self.error_.report(handle);
    *buffer = run.data();
    return static_cast<la_ssize_t>(run.size());
  }

  // libarchive mishandles a negative result here. After an error, the skip claims success, and the
  // read that follows gives the cause.
  static la_int64_t on_skip(archive*, void* data, la_int64_t count) {
    auto& self = *static_cast<client*>(data);
    self.error_.attempt([&] {
      if (self.decoded_) {
        self.decoded_->skip(count);
      } else {
        count = self.head_unread_ ? 0 : self.in_->skip(count);
      }
    });
    return count;
  }

  static la_int64_t on_seek(archive* handle, void* data, la_int64_t offset, int whence) {
    auto& self = *static_cast<client*>(data);
    la_int64_t result = ARCHIVE_FAILED;
    const bool sound = self.error_.attempt([&] {
      try {
        result =
            self.decoded_ ? self.decoded_->seek(offset, whence) : self.in_->seek(offset, whence);
        self.head_unread_ = false;
      } catch (const seek_refused& refusal) {
        // Formats that can do without seeking carry on.
        archive_set_error(handle, refusal.number, "%s", refusal.what());
      }
    });
    return sound ? result : self.error_.report(handle);
  }

  static int on_close(archive*, void* data) {
    auto* self = static_cast<client*>(data);
    const std::unique_ptr<client> owner(self->owned_by_handle_ ? self : nullptr);
    return self->close();
  }

  archive* handle_;
  std::unique_ptr<input> in_;
  /// What sniffing read: the input's own buffer, or `joined_` if that took several reads.
  std::span<const std::byte> head_;
  std::vector<std::byte> joined_;
  bool head_unread_ = false;
  std::optional<decoded> decoded_;
  failure error_;
  bool closed_ = false;
  bool owned_by_handle_ = false;
};

namespace {

template <class MakeInput>
int open_reader(archive* handle, const char* settings, const MakeInput& make_input,
                client** opened = nullptr, archive_close_callback* on_close = nullptr,
                void* data = nullptr) {
  // This fails unless the handle is new, and then nothing may be touched.
  const int state = archive_read_set_open_callback(handle, nullptr);
  if (state != ARCHIVE_OK) return state;
  archive_clear_error(handle);
  std::unique_ptr<client> self;
  failure error;
  if (error.attempt([&] { self = std::make_unique<client>(handle, make_input()); })) {
    return client::open(std::move(self), settings, opened);
  }
  if (on_close != nullptr) error.always([&] { on_close(handle, data); });
  return error.report(handle);
}

}  // namespace

bool starts_as_entz(std::span<const std::byte> head) {
  const std::size_t known = std::min<std::size_t>(head.size(), ENTZ_MAGIC_SIZE);
  return known > 0 && std::memcmp(head.data(), ENTZ_MAGIC, known) == 0;
}

int open_client(archive* handle, std::unique_ptr<input> in, const char* settings, client*& opened) {
  return open_reader(
      handle, settings, [&] { return std::move(in); }, &opened);
}

bool starts_with_tar_headers(client& reading) { return reading.starts_with_tar_headers(); }

int check_end(client& reading) { return reading.check_end(); }

}  // namespace entz::libarchive

using namespace entz::libarchive;

int entz_archive_read_open_filename_with(archive* handle, const char* path, size_t block_size,
                                         const char* options) {
  return open_reader(handle, options, [&] { return path_input(handle, path, block_size); });
}

int entz_archive_read_open_fd_with(archive* handle, int fd, size_t block_size,
                                   const char* options) {
  return open_reader(handle, options, [&] { return descriptor_input(handle, fd, block_size); });
}

int entz_archive_read_open_FILE_with(archive* handle, FILE* file, const char* options) {
  return open_reader(handle, options, [&] { return stdio_input(handle, file); });
}

int entz_archive_read_open_memory_with(archive* handle, const void* buffer, size_t size,
                                       const char* options) {
  return open_reader(handle, options, [&] { return memory_input(buffer, size); });
}

int entz_archive_read_open_callbacks(archive* handle, void* client_data,
                                     archive_open_callback* on_open, archive_read_callback* on_read,
                                     archive_skip_callback* on_skip, archive_seek_callback* on_seek,
                                     archive_close_callback* on_close, const char* options) {
  const read_callbacks callbacks{client_data, on_open, on_read, on_skip, on_seek, on_close};
  return open_reader(
      handle, options, [&] { return callback_input(handle, callbacks); }, nullptr, on_close,
      client_data);
}

int entz_archive_read_open_filename(archive* handle, const char* path, size_t block_size) {
  return entz_archive_read_open_filename_with(handle, path, block_size, nullptr);
}

int entz_archive_read_open_fd(archive* handle, int fd, size_t block_size) {
  return entz_archive_read_open_fd_with(handle, fd, block_size, nullptr);
}

int entz_archive_read_open_FILE(archive* handle, FILE* file) {
  return entz_archive_read_open_FILE_with(handle, file, nullptr);
}

int entz_archive_read_open_memory(archive* handle, const void* buffer, size_t size) {
  return entz_archive_read_open_memory_with(handle, buffer, size, nullptr);
}
