// Gets bytes into a Boost.Iostreams sink exactly once, or throws. Left to itself, Boost retries a
// stalled sink for ever, repeats data after short writes, and drops the result of a flush.
#pragma once

#include <entz/detail/filter_source.hpp>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/detail/adapter/non_blocking_adapter.hpp>
#include <boost/iostreams/flush.hpp>
#include <boost/iostreams/write.hpp>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <ios>
#include <span>
#include <system_error>
#include <thread>
#include <type_traits>

namespace entz::detail {

template <class Device>
inline constexpr bool writable =
    std::is_convertible_v<typename boost::iostreams::category_of<Device>::type,
                          boost::iostreams::output>;
template <class Device>
inline constexpr bool writable<boost::iostreams::non_blocking_adapter<Device>> = writable<Device>;
/// Between two composed filters, Boost labels the device as input even in an output chain.
template <class Filter, class Device, class Mode>
inline constexpr bool writable<boost::iostreams::detail::composite_device<Filter, Device, Mode>> =
    (writable<Filter> && writable<Device>);

template <class Device>
concept composite = requires(Device& device) {
  device.first();
};

/// Standard file buffers and Boost's file_sink tell why they failed only through errno.
inline bool errno_is_write_error() {
  return errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO || errno == EPIPE ||
         errno == EBADF;
}

[[noreturn]] inline void throw_write_error() {
  const std::error_code cause = errno_is_write_error()
                                    ? std::error_code(errno, std::generic_category())
                                    : std::make_error_code(std::io_errc::stream);
  throw std::ios_base::failure("entz: the sink did not accept the output", cause);
}

/// Tells a sink that is slow from one that has stopped: a second without progress is an error.
class stall_watch {
 public:
  /// Call it after each attempt that left data behind.
  void note(bool progress) {
    if (errno_is_write_error()) throw_write_error();
    if (progress) {
      idle_ = 0;
    } else if (++idle_ > quick_tries + slow_tries) {
      throw_write_error();
    } else if (idle_ > quick_tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1000 / slow_tries));
    }
  }

 private:
  static constexpr int quick_tries = 16;
  static constexpr int slow_tries = 200;
  int idle_ = 0;
};

/// After a short write, a link's unsent data no longer starts at the front of its buffer, and Boost
/// miscounts the next short write. Moves the data back to `front`; false if none had been sent.
inline bool realign(chain_link& link, char* front) {
  char* const unsent = (link.*&link_access::pbase)();
  if (front == nullptr || unsent == front) return false;
  const std::ptrdiff_t count = (link.*&link_access::pptr)() - unsent;
  std::memmove(front, unsent, static_cast<std::size_t>(count));
  (link.*&link_access::setp)(front, (link.*&link_access::epptr)());
  (link.*&link_access::pbump)(static_cast<int>(count));
  return true;
}

inline std::streamsize write_some(chain_link& link, const char* data, std::streamsize size) {
  char* const front = (link.*&link_access::pbase)();
  // A reopened link sets up its buffer on the first byte.
  const std::streamsize count = link.sputn(data, front == nullptr ? 1 : size);
  realign(link, front);
  return count;
}

template <class Sink>
std::streamsize write_some(Sink& sink, const char* data, std::streamsize size) {
  if constexpr (!writable<Sink>) {
    return -1;  // Boost compiles the writing half of input chains too.
  } else if constexpr (composite<Sink>) {
    return sink.write(data, size);
  } else {
    return boost::iostreams::write(sink, data, size);
  }
}

template <class Sink>
std::streamsize write_some(boost::iostreams::non_blocking_adapter<Sink>& sink, const char* data,
                           std::streamsize size) {
  return write_some(sink.device_, data, size);
}

template <class Sink>
void write_all(Sink& sink, std::span<const std::byte> data) {
  stall_watch watch;
  while (!data.empty()) {
    errno = 0;
    const std::streamsize count = write_some(sink, reinterpret_cast<const char*>(data.data()),
                                             static_cast<std::streamsize>(data.size()));
    if (count < 0) throw_write_error();
    data = data.subspan(static_cast<std::size_t>(count));
    if (!data.empty()) watch.note(count > 0);
  }
}

inline void flush_sink(chain_link& link) {
  // Only the link of a direct device is at its "end" from the start; its buffer is the device.
  if (link.true_eof()) return;
  for (stall_watch watch;;) {
    char* const front = (link.*&link_access::pbase)();
    errno = 0;
    // This fails if the sink throws, and ignores what its flush returns.
    if (link.pubsync() != 0) throw_write_error();
    const bool progress = realign(link, front);
    if ((link.*&link_access::pptr)() == front) break;
    watch.note(progress);
  }
  // strict_sync is also false when the next filter merely has no flush.
  if (!(link.*&link_access::strict_sync)() && errno_is_write_error()) throw_write_error();
}

template <class Sink>
void flush_sink(Sink& sink) {
  // A composite's flush is also false when its filter merely has none.
  errno = 0;
  if (boost::iostreams::flush(sink)) return;
  if (!composite<Sink> || errno_is_write_error()) throw_write_error();
}

template <class Sink>
void flush_sink(boost::iostreams::non_blocking_adapter<Sink>& sink) {
  flush_sink(sink.device_);
}

}  // namespace entz::detail
