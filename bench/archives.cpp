#include "archives.hpp"

#include <archive_entry.h>

namespace entz::bench {

void start_member(const archive_handle& writer, const std::string& name, std::size_t size) {
  const std::shared_ptr<archive_entry> entry(archive_entry_new(), archive_entry_free);
  archive_entry_set_pathname(entry.get(), name.c_str());
  archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
  archive_entry_set_size(entry.get(), static_cast<la_int64_t>(size));
  writer.check(archive_write_header(writer, entry.get()));
}

std::vector<std::byte> make_tar(const std::vector<member>& members) {
  constexpr std::size_t header_and_padding = 1024;
  constexpr std::size_t ending = 20 << 10;
  std::size_t size = ending;
  for (const member& each : members) size += header_and_padding + each.bytes.size();
  std::vector<std::byte> tar(size);
  const archive_handle writer(archive_write_new());
  writer.check(archive_write_set_format_ustar(writer));
  writer.check(archive_write_open_memory(writer, tar.data(), tar.size(), &size));
  for (const member& each : members) {
    start_member(writer, each.name, each.bytes.size());
    writer.check(archive_write_data(writer, each.bytes.data(), each.bytes.size()));
  }
  writer.check(archive_write_close(writer));
  tar.resize(size);
  return tar;
}

}  // namespace entz::bench
