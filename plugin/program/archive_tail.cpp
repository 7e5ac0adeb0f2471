// Recognises archives by their first bytes. The tail is kept as a count, so it takes no memory.
#include "archive_tail.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <csignal>
#include <string_view>
#include <utility>

namespace entz::program {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t tar_header_size = 512;

struct signature {
  std::size_t offset;
  std::string_view bytes;
};

/// What libarchive reads, other than tar: its formats, then its common compressions.
constexpr std::array<signature, 18> signatures = {{
    {0, "07070"},        // cpio, in text
    {0, "\xc7\x71"},     // cpio, little-endian
    {0, "\x71\xc7"},     // cpio, big-endian
    {0, "PK\3\4"},       // zip
    {0, "!<arch>\n"},    // ar
    {0, "7z\xbc\xaf"},   // 7z
    {0, "xar!"},         // xar
    {0, "MSCF"},         // cab
    {0, "Rar!\x1a"},     // rar
    {2, "-lh"},          // lha
    {0, "WARC/"},        // warc
    {0, "#mtree"},       // mtree
    {32769, "CD001"},    // ISO 9660
    {0, "\x1f\x8b"},     // gzip
    {4, "1AY&SY"},       // bzip2
    {1, "7zXZ\0"sv},     // xz
    {0, "(\xb5/\xfd"},   // zstd
    {0, "\x04\"M\x18"},  // lz4
}};

/// The oldest tars have no signature, but every header holds the sum of its bytes, in octal.
bool starts_with_tar_header(std::string_view data) {
  constexpr std::size_t sum_offset = 148;
  constexpr std::size_t sum_size = 8;
  std::string_view digits = data.substr(sum_offset, sum_size);
  unsigned sum = sum_size * ' ';
  for (const char byte : data.substr(0, tar_header_size)) sum += static_cast<unsigned char>(byte);
  for (const char byte : digits) sum -= static_cast<unsigned char>(byte);
  while (digits.starts_with(' ')) digits.remove_prefix(1);
  unsigned stated = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), stated, 8);
  return stated == sum;
}

bool starts_an_archive(std::span<const std::byte> data) {
  // Less is no whole block. It is a flushed message, or so small that archivers read to its end.
  if (data.size() < tar_header_size) return false;
  const std::string_view text(reinterpret_cast<const char*>(data.data()), data.size());
  return starts_with_tar_header(text) ||
         std::any_of(signatures.begin(), signatures.end(), [&](const signature& row) {
           return text.size() > row.offset && text.substr(row.offset).starts_with(row.bytes);
         });
}

}  // namespace

void archive_tail::write(std::span<const std::byte> data) {
  if (!keeps_back_) keeps_back_ = out_.is_pipe() && starts_an_archive(data);
  if (!*keeps_back_) return out_.write(data);

  const auto last =
      std::find_if(data.rbegin(), data.rend(), [](std::byte byte) { return byte != std::byte{0}; });
  const auto zeros = static_cast<std::size_t>(last - data.rbegin());
  if (last != data.rend()) {
    release();
    out_.write(data.first(data.size() - zeros - 1));
    first_ = *last;
  }
  zeros_ += zeros;
}

void archive_tail::release() {
  if (const auto first = std::exchange(first_, std::nullopt)) out_.write({&*first, 1});
  out_.write_zeros(std::exchange(zeros_, 0));
}

void archive_tail::release_before_error(bool may_be_leaving) {
  if (!first_) return;
  // No archiver is satisfied before it has read a byte.
  if (may_be_leaving && out_.unread() < out_.size()) {
    out_.write({&*first_, 1});
    first_.reset();
    if (!out_.await_reader()) std::raise(SIGPIPE);
  }
  out_.survive_reader([&] { release(); });
}

}  // namespace entz::program
