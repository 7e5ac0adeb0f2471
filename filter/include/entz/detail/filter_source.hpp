// Takes bytes from a Boost.Iostreams source, without a copy where Boost has buffered them already.
#pragma once

#include <boost/iostreams/detail/streambuf/linked_streambuf.hpp>
#include <boost/iostreams/read.hpp>
#include <boost/iostreams/seek.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ios>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

namespace entz::detail {

/// What a filter in a chain gets as its device: the buffer in front of the next component.
using chain_link = boost::iostreams::detail::linked_streambuf<char>;

/// Gives pointers to the members of a link that Boost's own interface leaves out.
struct link_access : chain_link {
  using chain_link::egptr;
  using chain_link::epptr;
  using chain_link::gbump;
  using chain_link::gptr;
  using chain_link::pbase;
  using chain_link::pbump;
  using chain_link::pptr;
  using chain_link::setp;
  using chain_link::strict_sync;
};

class source_cursor {
 public:
  /// The next bytes, `limit` at most: none if the source says "not yet", and nullopt at its end.
  template <class Source>
  std::optional<std::span<const std::byte>> peek(Source& source, std::size_t limit) {
    // std::istream takes "not yet" for the end, so a source gets a few chances first.
    for (int chance = 0; chance < 16; ++chance) {
      const auto bytes = peek_once(source, std::min(limit, most));
      if (!bytes || !bytes->empty()) return bytes;
    }
    return std::span<const std::byte>();
  }

  template <class Source>
  void consume(Source& source, std::size_t count) {
    if constexpr (std::is_same_v<Source, chain_link>) {
      (source.*&link_access::gbump)(static_cast<int>(count));
      fetched_ += count;
    } else {
      staged_ = staged_.subspan(count);
    }
  }

  /// How far the source has moved since the stream began.
  [[nodiscard]] std::uint64_t fetched() const { return fetched_; }

  /// Whether all that the source has delivered so far is known to be used up.
  template <class Source>
  static bool drained(Source& source) {
    if constexpr (std::is_same_v<Source, chain_link>) return buffered(source).empty();
    return false;
  }

 private:
  static constexpr std::size_t most = std::size_t{1} << 30;  // gbump takes an int.
  static constexpr std::size_t staging_size = 128 << 10;

  static std::span<const std::byte> buffered(chain_link& link) {
    return std::as_bytes(std::span((link.*&link_access::gptr)(), (link.*&link_access::egptr)()));
  }

  // One read of the device at most, so that a live pipe is never waited on for more than it holds.
  static std::optional<std::span<const std::byte>> peek_once(chain_link& link, std::size_t limit) {
    if (link.sgetc() == std::char_traits<char>::eof() && link.true_eof()) return std::nullopt;
    const auto bytes = buffered(link);
    return bytes.first(std::min(bytes.size(), limit));
  }

  template <class Source>
  std::optional<std::span<const std::byte>> peek_once(Source& source, std::size_t limit) {
    if (staged_.empty()) {
      staging_.resize(std::max(staging_.size(), std::min(limit, staging_size)));
      const std::streamsize count = boost::iostreams::read(
          source, staging_.data(), static_cast<std::streamsize>(std::min(limit, staging_size)));
      if (count < 0) return std::nullopt;
      staged_ = std::as_bytes(std::span(staging_.data(), static_cast<std::size_t>(count)));
      fetched_ += staged_.size();
    }
    return staged_;
  }

  std::vector<char> staging_;
  std::span<const std::byte> staged_;
  std::uint64_t fetched_ = 0;
};

/// The source's new offset. One that cannot seek gives a negative offset or throws.
template <class Source>
std::streamoff seek_source(Source& source, std::streamoff offset, std::ios_base::seekdir way) {
  if constexpr (std::is_convertible_v<typename boost::iostreams::category_of<Source>::type,
                                      boost::iostreams::input_seekable>) {
    return boost::iostreams::seek(source, offset, way, std::ios_base::in);
  }
  return -1;
}

template <class Source>
void seek_exactly(Source& source, std::streamoff offset) {
  if (seek_source(source, offset, std::ios_base::beg) != offset) {
    throw std::ios_base::failure("entz: the source failed to seek");
  }
}

/// Fills all of `out` from `offset`, or throws.
template <class Source>
void read_at(Source& source, std::streamoff offset, std::span<std::byte> out) {
  seek_exactly(source, offset);
  for (source_cursor cursor; !out.empty();) {
    const auto bytes = cursor.peek(source, out.size());
    if (!bytes || bytes->empty()) throw std::ios_base::failure("entz: the source stopped short");
    std::copy(bytes->begin(), bytes->end(), out.begin());
    cursor.consume(source, bytes->size());
    out = out.subspan(bytes->size());
  }
}

}  // namespace entz::detail
