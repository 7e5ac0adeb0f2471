// Boost.Iostreams filters that go wherever gzip_compressor and gzip_decompressor do.
//
// Bad input throws entz::error, and a sink that fails throws std::ios_base::failure. Either stays
// raised until the filter is closed, after which it can be used again.
#pragma once

#if __cplusplus <= 201703L
#error "<entz/filter.hpp> needs C++20: compile with -std=c++20"
#else

#include <entz/codec.hpp>
#include <entz/detail/filter_base.hpp>
#include <entz/reader.hpp>

#include <boost/iostreams/pipeline.hpp>
#include <boost/iostreams/positioning.hpp>

#include <cstdint>
#include <ios>
#include <optional>
#include <span>

namespace entz {

/// What std::flush and std::endl do to a compressor.
enum class on_flush {
  hold,  ///< Keep filling the block, so that a line-by-line writer keeps its ratio.
  emit,  ///< Let a reader decode everything written so far, at a few bytes for each flush.
};

class compressor : public detail::filter_base<encoder, options> {
 public:
  explicit compressor(const options& settings = {}, on_flush flushing = on_flush::hold)
      : filter_base(settings, flushing == on_flush::emit) {}
};
BOOST_IOSTREAMS_PIPABLE(compressor, 0)

/// In an input chain it also seeks, to any offset if the source does, and otherwise forwards only.
class decompressor : public detail::filter_base<decoder, decode_options> {
 public:
  struct category : filter_base::category, boost::iostreams::input_seekable {};

  explicit decompressor(const decode_options& settings = {}) : filter_base(settings, true) {}
  decompressor(const decompressor& other) : filter_base(other) {}
  decompressor& operator=(const decompressor& other) {
    if (this != &other) forget_seeks();
    filter_base::operator=(other);
    return *this;
  }
  ~decompressor() = default;

  template <class Source>
  std::streamsize read(Source& source, char* out, std::streamsize size) {
    if (lost_ && !stream_.failure) throw std::ios_base::failure("entz: read after a failed seek");
    return guarded([&]() -> std::streamsize {
      if (stream_.use == direction::unknown) look_for_headers(source);
      if (reader_ && stream_.pending.empty()) fetch_at_position(source);
      return reader_ || refill_from_position(source) ? deliver(out, size) : 0;
    });
  }

  template <class Source>
  std::streampos seek(Source& source, boost::iostreams::stream_offset offset,
                      std::ios_base::seekdir way) {
    if (stream_.use == direction::writing) throw std::ios_base::failure("entz: seek on output");
    if (way == std::ios_base::cur && lost_) throw std::ios_base::failure("entz: position lost");
    if (way != std::ios_base::cur || offset != 0) {
      // Boost has dropped its buffer by now, so if this fails, reading on would skip bytes.
      lost_ = true;
      move_to(source, offset, way);
      lost_ = false;
    }
    return boost::iostreams::offset_to_position(static_cast<std::streamoff>(stream_.position));
  }

  template <class Device>
  void close(Device& device, std::ios_base::openmode which) {
    if (closes(which)) forget_seeks();
    filter_base::close(device, which);
  }

 private:
  template <class Source>
  void move_to(Source& source, std::int64_t offset, std::ios_base::seekdir way) {
    guarded([&] { reader_ ? attach(source) : open_reader(source); });
    opening_ = false;
    std::uint64_t base = way == std::ios_base::cur ? stream_.position : 0;
    if (way == std::ios_base::end) {
      if (!reader_) throw_cannot_seek();
      base = guarded([&] { return reader_->size(); });
    }
    std::int64_t sum = 0;
    if (__builtin_add_overflow(base, offset, &sum) || sum < 0) {
      throw std::ios_base::failure("entz: seek to an impossible offset");
    }
    const auto target = static_cast<std::uint64_t>(sum);
    if (reader_) {
      stream_.pending = {};
      stream_.position = target;
    } else {
      discard_until(source, target);
    }
  }

  /// A tar's reader takes the first header before it seeks, and that must not cost a block.
  template <class Source>
  void look_for_headers(Source& source) {
    // A filter in between may tell its position, and yet fail to find its end.
    if (!succeeds([&] { open_reader(source); })) {
      succeeds([&] { detail::seek_source(source, origin_, std::ios_base::beg); });
    }
    opening_ = reader_.has_value();
  }

  template <class Source>
  void fetch_at_position(Source& source) {
    attach(source);
    if (!opening_) {
      stream_.pending = reader_->view(stream_.position);
      return;
    }
    // The decoder meets any fault again, after it has given all the good data before it.
    succeeds([&] { stream_.pending = reader_->peek(stream_.position); });
    if (!stream_.pending.empty()) return;
    // Other data is wanted and nothing was skipped, which suits the decoder and its threads.
    reader_.reset();
    given_early_ = stream_.position;
    detail::seek_exactly(source, origin_);
  }

  template <class Source>
  bool refill_from_position(Source& source) {
    while (refill(source)) {
      const std::size_t count = std::min<std::uint64_t>(given_early_, stream_.pending.size());
      if (count == 0) return true;
      stream_.pending = stream_.pending.subspan(count);
      given_early_ -= count;
    }
    return false;
  }

  template <class Source>
  void discard_until(Source& source, std::uint64_t target) {
    if (target < stream_.position) throw_cannot_seek();
    while (stream_.position < target) {
      if (!guarded([&] { return refill(source); })) throw_cannot_seek();
      if (stream_.pending.empty()) stream_.position = target;  // As a file does past its end.
      advance(std::min<std::uint64_t>(stream_.pending.size(), target - stream_.position));
    }
  }

  /// Changes from streaming to random access, if the source can seek.
  template <class Source>
  void open_reader(Source& source) {
    stream_.use = direction::reading;
    std::streamoff here = -1;
    try {
      here = detail::seek_source(source, 0, std::ios_base::cur);
    } catch (const std::ios_base::failure&) {
      return;  // This is how Boost says that a device cannot seek.
    }
    if (here < 0) return;
    origin_ = here - static_cast<std::streamoff>(stream_.input.fetched());
    const std::streamoff end = detail::seek_source(source, 0, std::ios_base::end);
    if (origin_ < 0 || end < origin_) throw_cannot_seek();
    attach(source);
    const auto fetch = [this](std::uint64_t at, std::span<std::byte> out) { fetch_(at, out); };
    reader_.emplace(entz::source{static_cast<std::uint64_t>(end - origin_), fetch}, settings_);
    stream_.pending = {};
    codec_.reset();
  }

  /// Boost lends the source for one call at a time.
  template <class Source>
  void attach(Source& source) {
    fetch_ = [this, &source](std::uint64_t offset, std::span<std::byte> out) {
      detail::read_at(source, origin_ + static_cast<std::streamoff>(offset), out);
    };
  }

  /// For work that nobody asked for, and that reading can do without.
  template <class Action>
  static bool succeeds(const Action& action) {
    try {
      action();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  void forget_seeks() {
    reader_.reset();
    lost_ = opening_ = false;
    origin_ = 0;
    given_early_ = 0;
  }

  [[noreturn]] static void throw_cannot_seek() {
    throw std::ios_base::failure("entz: that seek needs a source that can seek");
  }

  decltype(entz::source::read) fetch_;
  std::optional<reader> reader_;
  /// Where the compressed data starts in the source.
  std::streamoff origin_ = 0;
  bool lost_ = false;
  /// Whether `reader_` is there only for the leading headers, and no seek has been asked for.
  bool opening_ = false;
  /// Bytes that `reader_` gave in that way, and that the decoder has yet to pass.
  std::uint64_t given_early_ = 0;
};
BOOST_IOSTREAMS_PIPABLE(decompressor, 0)

}  // namespace entz

/// Boost cannot pick a mode for a filter that is both dual-use and seekable; compose needs one.
template <>
struct boost::iostreams::mode_of<entz::decompressor> {
  using type = dual_use;
};

#endif
