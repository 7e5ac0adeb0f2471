#include "frame/frame_decoder.hpp"

#include <algorithm>

#include "frame/faults.hpp"

namespace entz {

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
  if (const job* const block = pool_ ? pool_->collect() : nullptr) return block->output;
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
  need_ = admit_block(header_, at_.offset, settings_.memory_limit);
  at_.decoded += header_.size;
  require_output(at_.decoded, settings_.output_limit);
  if (destination_ && at_.decoded > destination_->size()) throw_too_small(destination_->size());
  at_.ledger.add(header_);
  expect(stage::payload, header_.payload_size);
}

/// Whether the pool can take the block now. If not, read() has output to give.
bool frame_decoder::find_room() {
  const footprint most = held_.covering(need_);
  const std::uint64_t limit = settings_.memory_limit;
  if (pool_ && most.total() <= limit &&
      threads_within(pool_->threads(), most, limit) == pool_->threads()) {
    held_ = most;
    return !pool_->full();
  }
  // The block needs a pool of fewer threads, or one without the buffers that earlier blocks left.
  if (pool_ && pool_->pending() != 0) {
    pool_->drain();
    return false;
  }
  held_ = need_;
  pool_.emplace(threads_within(settings_.threads, need_, limit), [](job& block, buffer& scratch) {
    decode_block(block.header, block.offset, block.input, block.output, scratch);
  });
  return true;
}

void frame_decoder::take_payload(byte_view& in) {
  job& block = pool_->next();
  const byte_view part = take_up_to(in, at_.size - at_.got);
  const bool borrowed = part.size() == at_.size && (destination_ || pool_->threads() == 1);
  if (borrowed) {
    block.input = part;
  } else {
    const byte_span store = block.input_store.first(at_.size);
    std::ranges::copy(part, &store[at_.got]);
    block.input = store;
  }
  at_.got += part.size();
  if (at_.got < at_.size) return;

  block.header = header_;
  block.offset = at_.offset - header_.header_size;
  block.output = destination_ ? destination_->first(at_.decoded).last(header_.size)
                              : block.output_store.first(header_.size);
  pool_->submit();
  if (borrowed && !destination_) pool_->await();
  expect(stage::lead, lead_size);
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
