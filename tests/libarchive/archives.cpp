// The loops that any libarchive application has.
#include "libarchive/archives.hpp"

#include <entz/codec.hpp>

#include <archive_entry.h>

#include <algorithm>
#include <cerrno>
#include <stdexcept>

namespace entz::test {
namespace {

constexpr int symlink_mode = 0120777;

bool write_member(archive* out, const member& item, report& result) {
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                       archive_entry_free);
  const bool link = item.mode == symlink_mode;
  archive_entry_set_pathname(entry.get(), item.name.c_str());
  archive_entry_set_mode(entry.get(), static_cast<mode_t>(item.mode));
  archive_entry_set_size(entry.get(), link ? 0 : std::ssize(item.data));
  if (link) archive_entry_set_symlink(entry.get(), item.data.c_str());
  if (!result.note(out, "header", archive_write_header(out, entry.get()))) return false;
  return link || item.data.empty() ||
         result.note(out, "data", archive_write_data(out, item.data.data(), item.data.size()));
}

void read_data(archive* in, std::string& data, report& result) {
  char piece[8192];
  for (;;) {
    const la_ssize_t count = archive_read_data(in, piece, sizeof piece);
    if (!result.note(in, "data", count) || count == 0) return;
    data.append(piece, static_cast<std::size_t>(count));
  }
}

/// Counts the call, and returns null if it is the one to fail.
app_stream* enter(archive* source, void* data) {
  auto* self = static_cast<app_stream*>(data);
  if (self->calls++ != self->fault) return self;
  archive_set_error(source, EXDEV, "injected");
  return nullptr;
}

}  // namespace

members sample_members() {
  return {{"a.txt", to_string(text(100'001))},
          {"b.bin", to_string(noise(40'000))},
          {"empty", ""},
          {"run.sh", "echo hello\n", 0100755},
          {"link", "a.txt", symlink_mode}};
}

handle new_writer(const char* format) {
  handle out(archive_write_new(), archive_write_free);
  if (archive_write_set_format_by_name(out.get(), format) != ARCHIVE_OK) {
    throw std::invalid_argument(format);
  }
  return out;
}

handle new_reader() {
  handle in(archive_read_new(), archive_read_free);
  // A later libarchive's uu bidder reads far into the first member.
  const bool modest = archive_version_number() < 3'007'000;
  (modest ? archive_read_support_filter_all : archive_read_support_filter_gzip)(in.get());
  archive_read_support_format_all(in.get());
  return in;
}

bool report::note(archive* source, const char* call, long result) {
  if (result < 0 && failed_call.empty()) {
    failed_call = call;
    number = archive_errno(source);
    message = archive_error_string(source) != nullptr ? archive_error_string(source) : "";
  }
  return result >= 0;
}

report write_archive(const members& content, const opener& open, const char* format,
                     int (*close)(archive*)) {
  report result;
  const handle out = new_writer(format);
  if (!result.note(out.get(), "open", open(out.get()))) return result;
  for (const member& item : content) {
    if (!write_member(out.get(), item, result)) break;
  }
  result.note(out.get(), "close", close(out.get()));
  return result;
}

report read_archive(const opener& open, bool with_data, std::size_t most) {
  report result;
  const handle in = new_reader();
  if (!result.note(in.get(), "open", open(in.get()))) return result;
  while (result.failed_call.empty() && result.found.size() < most) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(in.get(), &entry);
    if (status == ARCHIVE_EOF || !result.note(in.get(), "header", status)) break;
    const char* target = archive_entry_symlink(entry);
    result.found.push_back({archive_entry_pathname(entry), target != nullptr ? target : "",
                            static_cast<int>(archive_entry_mode(entry))});
    if (with_data && target == nullptr) read_data(in.get(), result.found.back().data, result);
  }
  report closing;
  if (closing.note(in.get(), "close", archive_read_close(in.get()))) return result;
  // Since 3.7.5 the tar reader replaces the cause of a failed read, and closing puts it back.
  if (result.failed_call.empty()) result.failed_call = closing.failed_call;
  result.number = closing.number;
  result.message = closing.message;
  return result;
}

bytes plain_archive(const members& content, const char* format) {
  app_stream out;
  const auto open = [&](archive* target) {
    archive_write_set_bytes_in_last_block(target, 1);
    return archive_write_open(target, &out, nullptr, app_stream::write, nullptr);
  };
  const report result = write_archive(content, open, format, archive_write_close);
  if (!result.failed_call.empty()) throw std::runtime_error(result.message);
  return out.data;
}

bytes packed(const bytes& plain) { return compress(plain, {.level = 1, .block_size = 16 << 10}); }

opener from_memory(const bytes& data, const char* options) {
  return [&data, options](archive* in) {
    return entz_archive_read_open_memory_with(in, data.data(), data.size(), options);
  };
}

opener app_stream::reading(bool seekable, const char* options) {
  return [this, seekable, options](archive* in) {
    return entz_archive_read_open_callbacks(in, this, open, read, nullptr,
                                            seekable ? seek : nullptr, close, options);
  };
}

opener app_stream::writing(const char* options) {
  return [this, options](archive* out) {
    return entz_archive_write_open_callbacks(out, this, open, write, close, free, options);
  };
}

int app_stream::open(archive* source, void* data) {
  ++static_cast<app_stream*>(data)->opens;
  return enter(source, data) != nullptr ? ARCHIVE_OK : ARCHIVE_FATAL;
}

la_ssize_t app_stream::read(archive* source, void* data, const void** buffer) {
  app_stream* self = enter(source, data);
  if (self == nullptr) return ARCHIVE_FATAL;
  const std::size_t count = std::min(self->piece, self->data.size() - self->position);
  *buffer = self->data.data() + self->position;
  self->position += count;
  self->bytes_read += count;
  return static_cast<la_ssize_t>(count);
}

la_int64_t app_stream::seek(archive* source, void* data, la_int64_t offset, int whence) {
  app_stream* self = enter(source, data);
  if (self == nullptr) return ARCHIVE_FATAL;
  if (whence == SEEK_SET) self->position = 0;
  if (whence == SEEK_END) self->position = self->data.size();
  self->position = std::min(self->position + static_cast<std::size_t>(offset), self->data.size());
  return static_cast<la_int64_t>(self->position);
}

la_ssize_t app_stream::write(archive* source, void* data, const void* buffer, std::size_t size) {
  app_stream* self = enter(source, data);
  if (self == nullptr) return ARCHIVE_FATAL;
  self->largest_write = std::max(self->largest_write, size);
  const std::span taken(static_cast<const std::byte*>(buffer), std::min(size, self->piece));
  self->data.insert(self->data.end(), taken.begin(), taken.end());
  return std::ssize(taken);
}

int app_stream::close(archive* source, void* data) {
  ++static_cast<app_stream*>(data)->closes;
  return enter(source, data) != nullptr ? ARCHIVE_OK : ARCHIVE_FATAL;
}

int app_stream::free(archive*, void* data) {
  ++static_cast<app_stream*>(data)->frees;
  return ARCHIVE_OK;
}

}  // namespace entz::test
