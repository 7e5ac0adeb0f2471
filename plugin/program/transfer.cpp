// The loops around the codec. They copy nothing: its output goes straight to write().
#include "transfer.hpp"

#include <entz/codec.hpp>

#include <algorithm>
#include <csignal>
#include <utility>

namespace entz::program {
namespace {

using byte_view = std::span<const std::byte>;

/// Passes on the codec's output. Returns false as soon as `deliver` does, wanting no more.
template <class Codec, class Deliver>
bool drain(Codec& codec, Deliver& deliver) {
  for (byte_view data = codec.read(); !data.empty(); data = codec.read()) {
    if (!deliver(data)) return false;
  }
  return true;
}

template <class Codec, class Deliver>
void pump(input& in, Codec& codec, Deliver deliver) {
  for (byte_view data = in.read(); !data.empty(); data = in.read()) {
    while (!data.empty()) {
      data = data.subspan(codec.write(data));
      if (!drain(codec, deliver)) return;
    }
    // An encoder is never flushed, or its output would depend on timing.
    if constexpr (std::is_same_v<Codec, decoder>) {
      if (in.stalled()) {
        codec.flush();
        if (!drain(codec, deliver)) return;
      }
    }
  }
  codec.finish();
  drain(codec, deliver);
}

void write_plain(const transfer& job, byte_view data) {
  job.meter.reach(job.out.size() + data.size());
  job.out.write(data);
}

}  // namespace

void transfer::copy() const {
  for (byte_view data = in.read(); !data.empty(); data = in.read()) write_plain(*this, data);
}

void transfer::encode(const options& settings) const {
  encoder codec(settings);
  pump(in, codec, [&](byte_view data) {
    meter.reach(codec.encoded());
    out.write(data);
    return true;
  });
}

void transfer::decode(const decode_options& settings) const {
  try {
    decoder codec(settings);
    pump(in, codec, [&](byte_view data) {
      write_plain(*this, data);
      return true;
    });
  } catch (const error& failure) {
    // When libarchive has all it wants, it closes our input and then our output. That is a reader
    // leaving, not a short archive.
    if (failure.code() == errc::truncated && !in.size() && out.reader_leaves()) std::raise(SIGPIPE);
    throw;
  }
}

void transfer::decode_range(byte_range range, decode_options settings) const {
  const std::uint64_t end = range.offset + range.length;
  // The limit is on what is written, not on what is decoded to reach it.
  const std::optional<std::uint64_t> limit = std::exchange(settings.output_limit, std::nullopt);
  std::uint64_t position = 0;
  const auto deliver = [&](byte_view data) {
    const std::uint64_t next = position + data.size();
    const std::uint64_t first = std::clamp(range.offset, position, next);
    const std::uint64_t count = std::clamp(end, position, next) - first;
    if (limit && out.size() + count > *limit) {
      throw limit_error(limit_kind::output, "the range holds more than the output limit of " +
                                                std::to_string(*limit) + " bytes");
    }
    write_plain(*this, data.subspan(first - position, count));
    position = next;
    return position < end;
  };
  if (!in.size()) {
    decoder codec(settings);
    return pump(in, codec, deliver);
  }

  reader blocks(in.random_access(), settings);
  for (position = range.offset; position < end;) {
    const byte_view data = blocks.view(position);
    if (data.empty()) break;
    deliver(data);
  }
}

recovery transfer::recover(const decode_options& settings) const {
  const auto place = [&](std::uint64_t offset, byte_view data) {
    out.write_zeros(offset - out.size());
    write_plain(*this, data);
  };
  recovery result = entz::recover(in.random_access(), place, settings);
  out.write_zeros(result.size - out.size());
  return result;
}

void check_signature(input& in) {
  decoder probe;
  const byte_view start = in.peek(probe.wanted());
  try {
    static_cast<void>(probe.write(start.first(std::min(start.size(), probe.wanted()))));
    probe.finish();
    static_cast<void>(probe.read());
  } catch (const error& failure) {
    if (failure.code() == errc::not_entz) throw;
  }
}

}  // namespace entz::program
