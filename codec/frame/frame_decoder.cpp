#include "frame/frame_decoder.hpp"

#include <algorithm>
#include <utility>

#include "frame/faults.hpp"

namespace entz {
namespace {

void decode_job(job& block, buffer& scratch) {
  if (!block.header.has_repeats())
    return decode_block(block.header, block.offset, block.input, block.output, scratch);
  repeats::unexpanded& result = block.unexpanded;
  result.list = repeats::decode_list(block.header, block.offset, block.input, scratch);
  const record& kept = result.list.kept;
  result.kept =
      repeats::decode_kept(kept, block.offset, block.input.last(kept.payload_size), scratch);
}

}  // namespace

std::size_t frame_decoder::write(byte_view in) {
  if (at_.finished && !in.empty()) {
    throw error(errc::bad_option, "write() after finish(); reset() starts a new input");
  }
  const std::size_t offered = in.size();
  try {
    while (!in.empty() && !at_.failure) {
      if (at_.now == stage::payload) {
        if (at_.got == 0 && !find_room()) break;
        take_payload(in);
      } else if (at_.now == stage::opener) {
        if (!open_parts()) break;
      } else if (at_.now == stage::prefix) {
        take_prefix(in);
      } else if (at_.now == stage::part || at_.now == stage::closer) {
        take_part(in);
      } else if (at_.now == stage::end) {
        take_end(in);
      } else {
        take_header(in);
      }
    }
  } catch (...) {
    fail();
  }
  return offered - in.size();
}

byte_view frame_decoder::read() {
  if (const byte_view run = expander_.next(); !run.empty()) return run;
  if (!at_.parts.empty()) return std::exchange(at_.parts, {});
  if (job* const block = pool_ ? pool_->collect() : nullptr) {
    at_.given_offset = block->offset;
    if (block->header.at.decoded == 0) expander_.start_frame();
    return block->header.has_repeats() ? expand(*block) : block->output;
  }
  if (at_.failure) std::rethrow_exception(at_.failure);
  return {};
}

std::size_t frame_decoder::wanted() const { return std::max<std::size_t>(at_.size - at_.got, 1); }

void frame_decoder::flush() {
  if (pool_) pool_->drain();
}

void frame_decoder::finish() {
  at_.finished = true;
  flush();
  if (at_.failure || (at_.now == stage::frame_start && at_.got == 0 && at_.offset != 0)) return;
  try {
    if (at_.now == stage::frame_start)
      check_frame_header({header_bytes_.data(), at_.got}, at_.offset);
    throw_truncated(at_.offset + at_.got);
  } catch (...) {
    fail();
  }
}

void frame_decoder::reset() {
  if (pool_) pool_->clear();
  at_ = {};
  expander_.reset();
}

void frame_decoder::expect(stage next, std::size_t size) {
  at_.offset += at_.size;
  at_.now = next;
  at_.size = size;
  at_.got = 0;
}

void frame_decoder::skip_padding(byte_view& in) {
  const auto end = std::ranges::find_if(in, [](std::uint8_t byte) { return byte != 0; });
  at_.offset += take_bytes(in, static_cast<std::size_t>(end - in.begin())).size();
}

void frame_decoder::take_header(byte_view& in) {
  if (at_.now == stage::frame_start && at_.got == 0 && at_.offset != 0) skip_padding(in);
  const byte_view part = take_up_to(in, at_.size - at_.got);
  std::ranges::copy(part, &header_bytes_[at_.got]);
  at_.got += part.size();
  if (at_.got < at_.size) return;

  const byte_view bytes(header_bytes_.data(), at_.size);
  if (at_.now == stage::frame_start) {
    check_frame_header(bytes, at_.offset);
    at_.ledger = {};
    at_.window = 0;
    expect(stage::lead, lead_size);
  } else if (at_.now == stage::lead && header_size_from(bytes.data()) != 0) {
    at_.now = stage::header;
    at_.size = header_size_from(bytes.data());
  } else {
    header_ = parse_header(bytes, at_.offset);
    begin_record();
  }
}

void frame_decoder::begin_record() {
  require_position(header_.at, at_.ledger.next(), at_.offset);
  if (header_.is_end()) {
    end_ = at_.ledger.end_record();
    require_end_bytes({header_bytes_.data(), at_.size}, end_, at_.offset);
    at_.now = stage::end;
    at_.size = end_.size();
    return;
  }
  // A window stays through its frame's other blocks. The last frame's does not count, as
  // find_room() can have it dropped.
  if (header_.has_repeats()) at_.window = header_.kept.window;
  const bool holds_this_frame = at_.given_offset > at_.offset - header_.at.frame;
  const std::uint64_t held = std::max(at_.window, holds_this_frame ? expander_.held() : 0);
  need_ = admit_block(header_, at_.offset, held, settings_.memory_limit);
  if (header_.has_parts()) return expect(stage::opener, 1);
  count_output(header_.size);
  at_.ledger.add(header_);
  expect(stage::payload, header_.payload_size);
}

void frame_decoder::count_output(std::size_t size) {
  at_.decoded += size;
  require_output(at_.decoded, settings_.output_limit);
  if (destination_ && at_.decoded > destination_->size()) throw_too_small(destination_->size());
}

byte_span frame_decoder::last_of_destination(std::size_t size) const {
  return destination_->first(at_.decoded).last(size);
}

/// Whether the pool can take the block now. If not, read() has output to give.
bool frame_decoder::find_room() {
  if (!at_.parts.empty()) return false;
  parts_store_ = {};
  const footprint most = held_.covering(need_);
  const std::uint64_t limit = settings_.memory_limit;
  const std::uint64_t window = std::max(at_.window, expander_.held());
  // Only a request for all cores heeds the system's limits, so it is put again if blocks grow.
  const bool outgrown = settings_.threads == 0 && most.total() > held_.total() + held_.total() / 4;
  if (pool_ && window + most.total() <= limit && !(outgrown && pool_->threads() > 1) &&
      threads_within(pool_->threads(), most, limit, window) == pool_->threads()) {
    held_ = most;
    return !pool_->full();
  }
  // The block needs a pool of fewer threads, or one without the buffers that earlier blocks left.
  if (!drop_pool()) return false;
  held_ = need_;
  pool_.emplace(threads_within(settings_.threads, need_, limit, window), decode_job);
  return true;
}

/// False if read() has its blocks to give first.
bool frame_decoder::drop_pool() {
  if (pool_ && pool_->pending() != 0) {
    pool_->drain();
    return false;
  }
  pool_.reset();
  if (header_.at.decoded == 0) expander_.start_frame();
  return true;
}

/// The stage's bytes, once all have come: in room(), or in `in` if they came together.
std::optional<byte_view> frame_decoder::gather(byte_view& in, bool may_borrow, auto room) {
  const byte_view taken = take_up_to(in, at_.size - at_.got);
  const std::size_t before = std::exchange(at_.got, at_.got + taken.size());
  if (may_borrow && taken.size() == at_.size) return taken;
  const byte_span bytes = room();
  std::copy(taken.begin(), taken.end(), &bytes[before]);
  return at_.got == at_.size ? std::optional<byte_view>(bytes) : std::nullopt;
}

void frame_decoder::take_payload(byte_view& in) {
  job& block = pool_->next();
  const std::uint8_t* const start = in.data();
  const std::optional<byte_view> payload =
      gather(in, destination_ || (in.size() >= at_.size && pool_->has_time()), [&] {
        return pool_->room(block.input_store, at_.size,
                           std::max<std::size_t>(at_.size, header_.size));
      });
  if (!payload) return;

  block.input = *payload;
  block.header = header_;
  block.offset = at_.offset - header_.header_size;
  const std::size_t stored = header_.has_repeats() ? 0 : header_.size;
  block.output = destination_ ? last_of_destination(header_.size)
                              : pool_->room(block.output_store, stored, stored);
  if (payload->data() == start && !destination_) {
    pool_->run_here();
  } else {
    pool_->submit();
  }
  expect(stage::lead, lead_size);
}

byte_view frame_decoder::expand(job& block) {
  expander_.start(block.header, block.offset, std::exchange(block.unexpanded, {}));
  if (!destination_) return expander_.next();
  expander_.fill(block.output);
  return block.output;
}

/// Whether parts can begin now. If not, read() has output to give. They are decoded as they come,
/// so a stream of them needs neither threads nor a block's buffers.
bool frame_decoder::open_parts() {
  if (!at_.parts.empty() || !drop_pool()) return false;
  parts_.emplace(header_, arena(parts_store_.first(need_.output)));
  at_.now = stage::prefix;
  return true;
}

void frame_decoder::take_prefix(byte_view& in) {
  const std::uint8_t byte = header_bytes_[at_.got++] = take_byte(in);
  if (byte >= 0x80 && at_.size < live::max_prefix_size) {
    ++at_.size;
    return;
  }
  at_.part_offset = at_.offset;
  const live::part_prefix prefix = located(at_.offset, [&] {
    return live::parse_prefix({header_bytes_.data(), at_.size});
  });
  expect(prefix.closes ? stage::closer : stage::part, prefix.rest);
}

void frame_decoder::take_part(byte_view& in) {
  const std::optional<byte_view> body =
      gather(in, true, [&] { return part_store_.first(at_.size); });
  if (!body) return;
  if (at_.now == stage::closer) {
    at_.ledger.add(located(at_.part_offset, [&] { return parts_->close(*body); }));
    return expect(stage::lead, lead_size);
  }
  const byte_view data = located(at_.part_offset, [&] { return parts_->add(*body); });
  count_output(data.size());
  if (destination_) std::ranges::copy(data, last_of_destination(data.size()).begin());
  live::extend(at_.parts, data);
  expect(stage::prefix, 1);
}

void frame_decoder::take_end(byte_view& in) {
  const byte_view part = take_up_to(in, at_.size - at_.got);
  require_end_bytes(part, byte_view(end_).subspan(at_.got), at_.offset + at_.got);
  at_.got += part.size();
  if (at_.got == at_.size) expect(stage::frame_start, frame_header.size());
}

void frame_decoder::fail() {
  at_.failure = std::current_exception();
  flush();
}

}  // namespace entz
