// The loops around the codec.
#include "transfer.hpp"

#include <entz/codec.hpp>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <utility>

#include "archive_tail.hpp"
#include "gatherer.hpp"

namespace entz::program {
namespace {

using byte_view = std::span<const std::byte>;

/// Passes on the codec's output. Returns false as soon as `deliver` does, wanting no more.
template <class Codec, class Deliver>
bool drain(Codec& codec, const Deliver& deliver) {
  for (byte_view data = codec.read(); !data.empty(); data = codec.read()) {
    if (!deliver(data)) return false;
  }
  return true;
}

/// Gives the codec all of `data`, and takes output only to make room for it. So its threads have
/// their next blocks before this one spends time on writing. Returns as drain() does.
template <class Codec, class Deliver>
bool feed(Codec& codec, byte_view data, const Deliver& deliver) {
  while (!data.empty()) {
    const std::size_t taken = codec.write(data);
    data = data.subspan(taken);
    if (taken == 0 && !deliver(codec.read())) return false;
  }
  return true;
}

/// Decodes `in` for `deliver`, which adds to `runs`. No output is held while input is awaited.
template <class Deliver>
void decode_stream(input& in, const decode_options& settings, gatherer& runs,
                   const Deliver& deliver) {
  // Waiting for the threads stops the reading, so a writer of bulk data is given time to go on:
  // longer than the gaps that a busy one leaves, and too short for a person to notice. A writer
  // that has sent only a little is having a conversation, and is not kept waiting at all.
  constexpr std::chrono::milliseconds bulk_pause{20};
  constexpr std::uint64_t bulk_size = 64 << 10;

  decoder codec(settings);
  std::uint64_t answered = 0;
  const auto answer = [&](byte_view data) {
    answered = in.position();
    return deliver(data);
  };
  for (byte_view data = in.read(); !data.empty(); data = in.read()) {
    if (!feed(codec, data, deliver)) return;
    if (in.ready()) continue;
    if (!drain(codec, deliver)) return;
    runs.flush();
    if (in.position() - answered > bulk_size && in.ready_within(bulk_pause)) continue;
    codec.flush();
    if (!drain(codec, answer)) return;
    runs.flush();
  }
  codec.finish();
  drain(codec, deliver);
}

/// The size of the first line of `data` with its newline, or 0 if that has not arrived.
std::size_t line_size(byte_view data) {
  const void* const end = data.empty() ? nullptr : std::memchr(data.data(), '\n', data.size());
  if (end == nullptr) return 0;
  return static_cast<std::size_t>(static_cast<const std::byte*>(end) - data.data()) + 1;
}

void write_plain(const transfer& job, byte_view data) {
  job.meter.reach(job.out.size() + data.size());
  job.out.write(data);
}

}  // namespace

void transfer::copy() const {
  for (byte_view data = in.read(); !data.empty(); data = in.read()) write_plain(*this, data);
}

void transfer::encode(const options& settings, const flush_rule& rule) const {
  encoder codec(settings);
  gatherer runs([&](byte_view data) { out.write(data); });
  const auto deliver = [&](byte_view data) {
    meter.reach(codec.encoded());
    runs.add(data);
    return true;
  };

  // When the oldest byte that is not flushed will have waited long enough.
  using clock = std::chrono::steady_clock;
  constexpr clock::time_point never = clock::time_point::max();
  clock::time_point due = never;
  const auto flush = [&] {
    codec.flush();
    drain(codec, deliver);
    due = never;
  };

  for (byte_view data = in.read(); !data.empty(); data = in.read()) {
    if (rule.interval && due == never) due = clock::now() + *rule.interval;
    while (const std::size_t size = rule.lines ? line_size(data) : 0) {
      feed(codec, data.first(size), deliver);
      flush();
      data = data.subspan(size);
    }
    feed(codec, data, deliver);
    if (!in.ready()) drain(codec, deliver);
    if (due != never) {
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(due - clock::now());
      if (left.count() <= 0 || !in.ready_within(left)) flush();
    }
    runs.flush();
  }
  codec.finish();
  drain(codec, deliver);
  runs.flush();
}

void transfer::decode(const decode_options& settings) const {
  archive_tail tail(out);
  gatherer runs([&](byte_view data) {
    meter.reach(out.size() + data.size());
    tail.write(data);
  });
  const auto deliver = [&](byte_view data) {
    runs.add(data);
    return true;
  };
  try {
    runs.during([&] { decode_stream(in, settings, runs, deliver); });
  } catch (const error& failure) {
    tail.release_before_error(failure.code() == errc::truncated && !in.size());
    throw;
  }
  tail.release();
}

void transfer::decode_range(byte_range range, decode_options settings) const {
  const std::uint64_t end = range.offset + range.length;
  // The limit is on what is written, not on what is decoded to reach it.
  const std::optional<std::uint64_t> limit = std::exchange(settings.output_limit, std::nullopt);
  gatherer runs([&](byte_view data) { write_plain(*this, data); });
  std::uint64_t position = 0;
  const auto deliver = [&](byte_view data) {
    const std::uint64_t next = position + data.size();
    const std::uint64_t first = std::clamp(range.offset, position, next);
    const std::uint64_t count = std::clamp(end, position, next) - first;
    if (limit && count != 0 && first + count - range.offset > *limit) {
      throw limit_error(limit_kind::output, "the range holds more than the output limit of " +
                                                std::to_string(*limit) + " bytes");
    }
    runs.add(data.subspan(first - position, count));
    position = next;
    return position < end;
  };
  runs.during([&] {
    if (!in.size()) return decode_stream(in, settings, runs, deliver);
    reader blocks(in.random_access(), settings);
    for (position = range.offset; position < end;) {
      const byte_view data = blocks.view(position);
      if (data.empty()) break;
      deliver(data);
    }
  });
}

recovery transfer::recover(const decode_options& settings) const {
  // tar takes a lost range's zeros for its end, and forgives SIGPIPE. So the losses are found and
  // reported even if the reader has gone.
  bool reader_left = false;
  const auto place = [&](std::uint64_t offset, byte_view data) {
    if (reader_left) return;
    reader_left = !out.survive_reader([&] {
      out.write_zeros(offset - out.size());
      write_plain(*this, data);
    });
  };
  recovery result = entz::recover(in.random_access(), place, settings);
  place(result.size, {});
  if (reader_left && !result.damaged) std::raise(SIGPIPE);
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
