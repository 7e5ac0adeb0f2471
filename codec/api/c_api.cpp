// <entz/entz.h>, on top of <entz/codec.hpp>.
#include <entz/entz.h>
#include <entz/codec.hpp>

#include <array>
#include <cstdio>
#include <new>
#include <system_error>
#include <variant>

#include "common/option_text.hpp"

struct entz_stream {
  std::variant<entz::encoder, entz::decoder> codec;
};

namespace {

using entz::common::parsed;

static_assert(ENTZ_BAD_OPTION == static_cast<int>(entz::errc::bad_option) &&
              ENTZ_METHOD_MIXING == static_cast<int>(entz::method::mixing) &&
              ENTZ_CODE_SHANNON == static_cast<int>(entz::code_kind::shannon));

/// Of a fixed size, so that reporting a failure cannot fail.
thread_local std::array<char, 256> message{};
thread_local entz_limit limit_met = ENTZ_LIMIT_NONE;

entz_status failed(entz_status status, const char* cause, entz_limit limit = ENTZ_LIMIT_NONE) {
  std::snprintf(message.data(), message.size(), "%s", cause);
  limit_met = limit;
  return status;
}

/// Call it in a handler.
entz_status current_failure() {
  try {
    throw;
  } catch (const entz::limit_error& failure) {
    const bool memory = failure.limit() == entz::limit_kind::memory;
    return failed(ENTZ_OVER_LIMIT, failure.what(), memory ? ENTZ_LIMIT_MEMORY : ENTZ_LIMIT_OUTPUT);
  } catch (const entz::error& failure) {
    return failed(static_cast<entz_status>(failure.code()), failure.what());
  } catch (const std::bad_alloc& failure) {
    return failed(ENTZ_NO_MEMORY, failure.what());
  } catch (const std::system_error& failure) {
    const bool refused = failure.code() == std::errc::not_enough_memory ||
                         failure.code() == std::errc::resource_unavailable_try_again;
    return failed(refused ? ENTZ_NO_MEMORY : ENTZ_FAILED, failure.what());
  } catch (const std::exception& failure) {
    return failed(ENTZ_FAILED, failure.what());
  } catch (...) {
    return failed(ENTZ_FAILED, "an unknown exception");
  }
}

template <class Action>
entz_status attempt(Action action) {
  try {
    action();
    return ENTZ_OK;
  } catch (...) {
    // The unwinding of a cancelled thread is no C++ exception, and must go on.
    if (!std::current_exception()) throw;
    return current_failure();
  }
}

template <class Action>
entz_status attempt(entz_stream* stream, Action action) {
  return attempt([&] { std::visit(action, stream->codec); });
}

entz::options encoding(const entz_options* given) {
  if (given == nullptr) return {};
  return {given->level,       static_cast<entz::method>(given->method),  given->order,
          given->threads,     static_cast<entz::code_kind>(given->code), given->block_size,
          given->memory_limit};
}

entz::decode_options decoding(const entz_options* given) {
  if (given == nullptr) return {};
  return {given->threads, given->memory_limit, given->output_limit};
}

std::span<const std::byte> bytes(const void* data, size_t size) {
  return {static_cast<const std::byte*>(data), size};
}
std::span<std::byte> room(void* data, size_t size) { return {static_cast<std::byte*>(data), size}; }

}  // namespace

entz_options entz_default_options(void) {
  constexpr entz::options defaults;
  return {defaults.level,
          static_cast<int>(defaults.method),
          defaults.order,
          defaults.threads,
          static_cast<int>(defaults.code),
          defaults.block_size,
          defaults.memory_limit,
          UINT64_MAX};
}

const char* entz_version(void) { return ENTZ_VERSION; }
const char* entz_error_message(void) { return message.data(); }
entz_limit entz_error_limit(void) { return limit_met; }
size_t entz_compress_bound(size_t size) { return entz::compress_bound(size); }

entz_status entz_decoded_size(const void* in, size_t in_size, uint64_t* size) {
  *size = 0;
  return attempt([&] { *size = entz::decoded_size(bytes(in, in_size)); });
}

entz_status entz_compress(const void* in, size_t in_size, void* out, size_t out_size,
                          size_t* written, const entz_options* options) {
  *written = 0;
  return attempt([&] {
    *written = entz::compress(bytes(in, in_size), room(out, out_size), encoding(options));
  });
}

entz_status entz_decompress(const void* in, size_t in_size, void* out, size_t out_size,
                            size_t* written, const entz_options* options) {
  *written = 0;
  return attempt([&] {
    *written = entz::decompress(bytes(in, in_size), room(out, out_size), decoding(options));
  });
}

entz_status entz_encoder_new(entz_stream** stream, const entz_options* options) {
  *stream = nullptr;
  return attempt([&] { *stream = new entz_stream{entz::encoder(encoding(options))}; });
}

entz_status entz_decoder_new(entz_stream** stream, const entz_options* options) {
  *stream = nullptr;
  return attempt([&] { *stream = new entz_stream{entz::decoder(decoding(options))}; });
}

entz_status entz_compress_with(const void* in, size_t in_size, void* out, size_t out_size,
                               size_t* written, const char* options) {
  *written = 0;
  return attempt([&] {
    *written =
        entz::compress(bytes(in, in_size), room(out, out_size), parsed<entz::options>(options));
  });
}

entz_status entz_decompress_with(const void* in, size_t in_size, void* out, size_t out_size,
                                 size_t* written, const char* options) {
  *written = 0;
  return attempt([&] {
    *written = entz::decompress(bytes(in, in_size), room(out, out_size),
                                parsed<entz::decode_options>(options));
  });
}

entz_status entz_encoder_new_with(entz_stream** stream, const char* options) {
  *stream = nullptr;
  return attempt([&] { *stream = new entz_stream{entz::encoder(parsed<entz::options>(options))}; });
}

entz_status entz_decoder_new_with(entz_stream** stream, const char* options) {
  *stream = nullptr;
  return attempt(
      [&] { *stream = new entz_stream{entz::decoder(parsed<entz::decode_options>(options))}; });
}

void entz_stream_free(entz_stream* stream) { delete stream; }

entz_status entz_stream_write(entz_stream* stream, const void* in, size_t size, size_t* taken) {
  *taken = 0;
  return attempt(stream, [&](auto& codec) { *taken = codec.write(bytes(in, size)); });
}

entz_status entz_stream_read(entz_stream* stream, const void** out, size_t* size) {
  std::span<const std::byte> run;
  const entz_status status = attempt(stream, [&](auto& codec) { run = codec.read(); });
  *out = run.data();
  *size = run.size();
  return status;
}

entz_status entz_stream_flush(entz_stream* stream) {
  return attempt(stream, [](auto& codec) { codec.flush(); });
}
entz_status entz_stream_finish(entz_stream* stream) {
  return attempt(stream, [](auto& codec) { codec.finish(); });
}
entz_status entz_stream_reset(entz_stream* stream) {
  return attempt(stream, [](auto& codec) { codec.reset(); });
}
