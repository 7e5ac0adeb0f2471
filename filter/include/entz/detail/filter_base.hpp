// Runs an encoder or a decoder as a Boost.Iostreams filter, in whichever direction it is used.
#pragma once

#include <entz/codec.hpp>
#include <entz/detail/filter_sink.hpp>
#include <entz/detail/filter_source.hpp>

#include <boost/iostreams/categories.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <exception>
#include <ios>
#include <limits>
#include <span>
#include <type_traits>
#include <typeinfo>

namespace entz::detail {

template <class Codec, class Options>
class filter_base {
 public:
  using char_type = char;
  struct category : boost::iostreams::dual_use,
                    boost::iostreams::filter_tag,
                    boost::iostreams::multichar_tag,
                    boost::iostreams::closable_tag,
                    boost::iostreams::flushable_tag,
                    boost::iostreams::optimally_buffered_tag {};

  /// A copy has the same options and a stream of its own.
  filter_base(const filter_base& other) : filter_base(other.settings_, other.flushes_) {}
  filter_base& operator=(const filter_base& other) {
    if (this == &other) return *this;
    codec_ = Codec(other.settings_);
    settings_ = other.settings_;
    flushes_ = other.flushes_;
    stream_ = {};
    return *this;
  }

  [[nodiscard]] std::streamsize optimal_buffer_size() const { return 64 << 10; }

  template <class Source>
  std::streamsize read(Source& source, char* out, std::streamsize size) {
    return guarded([&] { return refill(source) ? deliver(out, size) : 0; });
  }

  template <class Sink>
  std::streamsize write(Sink& sink, const char* data, std::streamsize size) {
    stream_.use = direction::writing;
    stream_.sink_type = &typeid(Sink);
    return guarded([&] {
      auto rest = std::as_bytes(std::span(data, static_cast<std::size_t>(size)));
      while (!rest.empty()) {
        rest = rest.subspan(codec_.write(rest));
        drain(sink);
      }
      return size;
    });
  }

  /// Boost also calls this on input chains, and before anything has been written.
  template <class Sink>
  bool flush(Sink& sink) {
    if constexpr (writable<Sink>) {
      if (stream_.use != direction::writing) return true;
      // compose(this, next) flushes into a temporary copy of `next`, where output would be lost.
      if (*stream_.sink_type != typeid(Sink)) return false;
      guarded([&] {
        if (flushes_) codec_.flush();
        settle(sink);
      });
    }
    return true;
  }

  template <class Device>
  void close(Device& device, std::ios_base::openmode which) {
    if (!closes(which)) return;
    try {
      if constexpr (writable<Device>) {
        if (which == std::ios_base::out) finish(device);
      }
    } catch (...) {
      restart();
      throw;
    }
    restart();
  }

 protected:
  enum class direction { unknown, reading, writing };

  struct stream {
    direction use = direction::unknown;
    /// The first exception, raised again by every call until close.
    std::exception_ptr failure;
    /// Output that the reader has yet to get.
    std::span<const std::byte> pending;
    /// The offset of `pending` in the output.
    std::uint64_t position = 0;
    source_cursor input;
    bool input_ended = false;
    bool sink_unflushed = false;
    const std::type_info* sink_type = nullptr;
  };

  filter_base(const Options& settings, bool flushes)
      : settings_(settings), flushes_(flushes), codec_(settings) {}
  ~filter_base() = default;

  template <class Action>
  auto guarded(const Action& action) {
    if (stream_.failure) std::rethrow_exception(stream_.failure);
    try {
      return action();
    } catch (...) {
      stream_.failure = std::current_exception();
      throw;
    }
  }

  /// False if the source says "not yet". Otherwise, output is pending unless the stream has ended.
  template <class Source>
  bool refill(Source& source) {
    stream_.use = direction::reading;
    for (bool waiting = false; stream_.pending.empty();) {
      stream_.pending = codec_.read();
      if (stream_.input_ended || !stream_.pending.empty()) break;
      if (waiting) return false;
      waiting = !feed(source);
      if (waiting && flushes_) codec_.flush();
    }
    return true;
  }

  std::streamsize deliver(char* out, std::streamsize size) {
    if (stream_.pending.empty()) return -1;
    const std::size_t count = std::min(stream_.pending.size(), static_cast<std::size_t>(size));
    std::copy_n(reinterpret_cast<const char*>(stream_.pending.data()), count, out);
    advance(count);
    return static_cast<std::streamsize>(count);
  }

  void advance(std::size_t count) {
    stream_.pending = stream_.pending.subspan(count);
    stream_.position += count;
  }

  /// Boost may close both directions; only the one in use counts.
  [[nodiscard]] bool closes(std::ios_base::openmode which) const {
    return stream_.use != (which == std::ios_base::out ? direction::reading : direction::writing);
  }

  Options settings_;
  bool flushes_;
  Codec codec_;
  stream stream_;

 private:
  template <class Source>
  bool feed(Source& source) {
    std::size_t wanted = std::numeric_limits<std::size_t>::max();
    if constexpr (std::is_same_v<Codec, decoder>) wanted = codec_.wanted();
    const auto input = stream_.input.peek(source, wanted);
    if (!input) {
      codec_.finish();
      stream_.input_ended = true;
      return true;
    }
    const std::size_t taken = codec_.write(*input);
    stream_.input.consume(source, taken);
    // A live source runs dry exactly where a block ends. Its reader should get what the decoder's
    // threads hold before the next read waits.
    if (taken == wanted && source_cursor::drained(source)) codec_.flush();
    return !input->empty();
  }

  template <class Sink>
  void drain(Sink& sink) {
    for (auto run = codec_.read(); !run.empty(); run = codec_.read()) {
      stream_.sink_unflushed = true;
      write_all(sink, run);
    }
  }

  template <class Sink>
  void settle(Sink& sink) {
    drain(sink);
    if (stream_.sink_unflushed) flush_sink(sink);
    stream_.sink_unflushed = false;
  }

  template <class Sink>
  void finish(Sink& sink) {
    guarded([&] {
      codec_.finish();
      settle(sink);
    });
  }

  void restart() {
    stream_ = {};
    codec_.reset();
  }
};

}  // namespace entz::detail
