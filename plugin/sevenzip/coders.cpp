// Moves data between 7-Zip's streams and the streaming codec.
#include "coders.hpp"

#include <entz/codec.hpp>

#include <algorithm>
#include <atomic>
#include <limits>
#include <new>
#include <span>
#include <vector>

namespace entz::sevenzip {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// Thrown to leave the work with this result.
struct stop {
  result code;
};

void check(result code) {
  if (code != result::ok) throw stop{code};
}

result result_for(errc code) {
  switch (code) {
    case errc::unsupported:
      return result::unsupported;
    case errc::over_limit:
      return result::out_of_memory;
    case errc::bad_option:
      return result::invalid_argument;
    default:
      return result::data_error;
  }
}

template <class Action>
result at_boundary(const Action& action) noexcept {
  try {
    action();
    return result::ok;
  } catch (const stop& caught) {
    return caught.code;
  } catch (const error& caught) {
    return result_for(caught.code());
  } catch (const std::bad_alloc&) {
    return result::out_of_memory;
  } catch (...) {
    return result::failed;
  }
}

/// One run of a codec from stream to stream.
struct transfer {
  in_stream& in;
  out_stream& out;
  progress* meter;
  std::uint64_t in_limit;
  std::uint64_t out_limit;
  /// Whether to stop at `out_limit`. Otherwise, output past it is a data error.
  bool partial;
  std::uint64_t in_total = 0;
  std::uint64_t out_total = 0;

  template <class Codec>
  void run(Codec codec) {
    std::vector<std::byte> buffer(256 << 10);
    for (auto rest = read(buffer); !rest.empty(); rest = read(buffer)) {
      while (!rest.empty()) {
        rest = rest.subspan(codec.write(rest));
        drain(codec);
      }
      if (meter != nullptr) check(meter->report(&in_total, &out_total));
    }
    codec.finish();
    drain(codec);
    if (out_limit != unlimited && out_total < out_limit) throw stop{result::data_error};
  }

  std::span<const std::byte> read(std::span<std::byte> buffer) {
    const auto size = std::min<std::uint64_t>(buffer.size(), in_limit - in_total);
    std::uint32_t done = 0;
    if (size > 0) check(in.read(buffer.data(), static_cast<std::uint32_t>(size), &done));
    in_total += done;
    return buffer.first(done);
  }

  template <class Codec>
  void drain(Codec& codec) {
    for (auto run = codec.read(); !run.empty(); run = codec.read()) {
      const std::uint64_t room = out_limit - out_total;
      write(run.first(std::min<std::uint64_t>(run.size(), room)));
      if (partial && run.size() >= room) throw stop{result::ok};
      if (run.size() > room) throw stop{result::data_error};
    }
  }

  void write(std::span<const std::byte> data) {
    while (!data.empty()) {
      const auto size = static_cast<std::uint32_t>(std::min<std::size_t>(data.size(), 1 << 30));
      std::uint32_t done = 0;
      check(out.write(data.data(), size, &done));
      if (done == 0) throw stop{result::failed};
      out_total += done;
      data = data.subspan(done);
    }
  }
};

std::uint64_t limit_from(const std::uint64_t* size) { return size != nullptr ? *size : unlimited; }

/// Reference counting and interface lookup for the final class `Self`.
template <class Self, class... Interfaces>
class object : public coder, public Interfaces... {
 public:
  static result create(const guid* wanted, void** out) noexcept {
    *out = nullptr;
    auto* const self = new (std::nothrow) Self;
    if (self == nullptr) return result::out_of_memory;
    const result code = self->query(wanted, out);
    if (code != result::ok) delete self;
    return code;
  }

  result query(const guid* wanted, void** out) noexcept final {
    *out = *wanted == unknown::id || *wanted == coder::id ? static_cast<coder*>(this) : nullptr;
    ((*out = *wanted == Interfaces::id ? static_cast<Interfaces*>(this) : *out), ...);
    if (*out == nullptr) return result::no_interface;
    add_reference();
    return result::ok;
  }

  std::uint32_t add_reference() noexcept final { return ++references_; }

  std::uint32_t release() noexcept final {
    const std::uint32_t left = --references_;
    if (left == 0) delete static_cast<Self*>(this);
    return left;
  }

 private:
  std::atomic<std::uint32_t> references_ = 0;
};

class encoding final : public object<encoding, takes_properties, takes_threads> {
 public:
  result code(in_stream* in, out_stream* out, const std::uint64_t* in_size, const std::uint64_t*,
              progress* meter) noexcept override {
    return at_boundary([&] {
      transfer{*in, *out, meter, limit_from(in_size), unlimited, false}.run(encoder(settings_));
    });
  }

  result set_properties(const coder_property* ids, const variant* values,
                        std::uint32_t count) noexcept override {
    return at_boundary([&] {
      for (std::uint32_t i = 0; i < count; ++i) set(ids[i], values[i]);
      const encoder check(settings_);
    });
  }

  result set_threads(std::uint32_t count) noexcept override {
    settings_.threads = count;
    return result::ok;
  }

 private:
  static std::uint64_t number(const variant& value) {
    if (value.type == variant::kind::u32) return value.u32;
    if (value.type == variant::kind::u64) return value.u64;
    throw stop{result::invalid_argument};
  }

  void set(coder_property id, const variant& value) {
    switch (id) {
      case coder_property::level:
        // 7-Zip's level 0 means no compression.
        settings_.method = number(value) == 0 ? method::stored : method::automatic;
        settings_.level = static_cast<int>(std::clamp<std::uint64_t>(number(value), 1, 9));
        break;
      case coder_property::threads:
        settings_.threads = static_cast<unsigned>(number(value));
        break;
      case coder_property::dictionary_size:
        // Matches stay within a block. Scripts written for LZMA often ask for more than one holds.
        settings_.block_size = std::min<std::uint64_t>(number(value), 64 << 20);
        break;
      case coder_property::block_size:
        settings_.block_size = number(value);
        break;
      case coder_property::memory_size:
      case coder_property::memory_limit:
        settings_.memory_limit = number(value);
        break;
      default:
        break;
    }
  }

  options settings_;
};

class decoding final
    : public object<decoding, takes_threads, takes_finish_mode, takes_memory_limit> {
 public:
  result code(in_stream* in, out_stream* out, const std::uint64_t* in_size,
              const std::uint64_t* out_size, progress* meter) noexcept override {
    return at_boundary([&] {
      transfer{*in, *out, meter, limit_from(in_size), limit_from(out_size), !must_reach_end_}.run(
          decoder(settings_));
    });
  }

  result set_threads(std::uint32_t count) noexcept override {
    settings_.threads = count;
    return result::ok;
  }

  result set_finish_mode(std::uint32_t must_reach_end) noexcept override {
    must_reach_end_ = must_reach_end != 0;
    return result::ok;
  }

  // Unless the user gives a limit, 7-Zip passes a large share of the machine's memory. When it
  // repacks a solid block, to delete or update a file, it passes 0.
  result set_memory_limit(std::uint64_t bytes) noexcept override {
    settings_.memory_limit =
        bytes == 0 ? default_memory_limit : std::min(bytes, default_memory_limit);
    return result::ok;
  }

 private:
  decode_options settings_;
  bool must_reach_end_ = false;
};

}  // namespace

result create_encoder(const guid* wanted, void** out) noexcept {
  return encoding::create(wanted, out);
}

result create_decoder(const guid* wanted, void** out) noexcept {
  return decoding::create(wanted, out);
}

}  // namespace entz::sevenzip
