#include "frame/frame_encoder.hpp"

#include <algorithm>
#include <utility>

#include "frame/faults.hpp"

namespace entz {
namespace {

/// Bytes that the model cannot shrink take it longest, so it is not tried again at once.
constexpr unsigned flushes_after_noise = 32;

byte_span own_output(block_pool& pool, std::size_t size) {
  size += header_room;
  return pool.room(pool.next().output_store, size, size).subspan(header_room);
}

}  // namespace

frame_encoder::frame_encoder(const options& settings)
    : settings_(settle(settings)),
      parts_capacity_(parts_capacity(settings_)),
      pool_(settings_.threads, [this](job& block, buffer& scratch) {
        block.header = settings_.long_window != 0
                           ? repeats::encode(std::exchange(block.deduplicated, {}), block.output,
                                             settings_, scratch)
                           : encode_block(block.input, block.output, settings_, scratch);
      }) {
  if (settings_.long_window != 0) finder_.emplace(settings_);
}

std::size_t frame_encoder::write(byte_view in) {
  if (in.empty()) return 0;
  if (at_.finished)
    throw error(errc::bad_option, "write() after finish(); reset() starts a new frame");
  if (pool_.full() || at_.part_waiting) return 0;
  const std::size_t whole = gather_size();
  const byte_view taken = take_up_to(in, whole - gathered_);
  at_.written += taken.size();
  if (destination_ || (taken.size() == whole && (finder_ || pool_.has_time()))) {
    take(taken, !destination_);
    return taken.size();
  }
  // A short message should not pay for a whole block, nor a long one for many copies.
  buffer& store = pool_.next().input_store;
  const std::size_t size = gathered_ + taken.size();
  const std::size_t room = size <= store.capacity() ? size : size > whole / 32 ? whole : 2 * size;
  std::copy(taken.begin(), taken.end(), &pool_.room(store, room, room, gathered_)[gathered_]);
  gathered_ = size;
  if (size == whole) take(gathered());
  return taken.size();
}

byte_view frame_encoder::read() {
  if (parts_ &&
      (pool_.pending() != 0 || (at_.part_waiting ? parts_->room() < gathered_ : at_.finished)))
    return close_parts();
  if (job* const block = pool_.collect()) return seal_block(*block);
  if (at_.part_waiting) return put_part();
  if (!at_.finished || !end_.empty()) return {};
  end_ = ledger_.end_record();
  if (encoded() == 0) end_.insert(end_.begin(), frame_header.begin(), frame_header.end());
  return end_;
}

/// Opening and closing a block of parts costs more than one ordinary block's header, and a part is
/// slower to code. So parts are only for short flushes that follow one another.
void frame_encoder::flush() {
  if (const std::uint64_t size = at_.written - std::exchange(at_.flushed, at_.written)) {
    const bool is_short =
        size == gathered_ && size <= std::min(live::max_part_size, parts_capacity_);
    at_.part_waiting = is_short && at_.flushes_before_parts == 0 && (parts_ || !at_.finished);
    if (!at_.part_waiting) {
      end_block();
      at_.flushes_before_parts = is_short ? std::max(at_.flushes_before_parts, 1U) - 1 : 1;
    }
  }
  pool_.drain();
}

void frame_encoder::finish() {
  at_.finished = true;
  flush();
}

void frame_encoder::reset() {
  pool_.clear();
  at_ = {};
  gathered_ = 0;
  ledger_ = {};
  end_.clear();
  parts_.reset();
  if (settings_.long_window != 0) finder_.emplace(settings_);
}

/// `bytes` are all that was gathered, or the caller's. If `lent`, they last only for this call.
void frame_encoder::take(byte_view bytes, bool lent) {
  gathered_ = 0;
  if (finder_) {
    finder_->add(bytes);
    if (finder_->full()) submit_deduplicated();
    return;
  }
  job& next = pool_.next();
  next.input = bytes;
  next.output = place_in_destination(bytes.size());
  if (next.output.empty()) next.output = own_output(pool_, bytes.size());
  if (lent) return pool_.run_here();
  pool_.submit();
}

void frame_encoder::end_block() {
  if (gathered_ != 0) take(gathered());
  if (finder_ && finder_->size() != 0) submit_deduplicated();
}

void frame_encoder::submit_deduplicated() {
  job& next = pool_.next();
  next.deduplicated = finder_->take(at_.written - finder_->size());
  next.output = own_output(pool_, repeats::payload_room(next.deduplicated));
  pool_.submit();
}

byte_view frame_encoder::seal_block(job& block) {
  block.header.at = ledger_.next();
  header_bytes room;
  const byte_view header = seal_header(block.header, room);
  ledger_.add(block.header);
  std::uint8_t* start = std::copy_backward(header.begin(), header.end(), block.output.data());
  if (block.header.at.decoded == 0)
    start = std::copy_backward(frame_header.begin(), frame_header.end(), start);
  return {start, block.output.data() + block.header.payload_size};
}

/// A part never opens a frame, so the frame's header has gone out already.
byte_view frame_encoder::put_part() {
  if (!parts_) {
    parts_.emplace(ledger_.next(), parts_capacity_,
                   arena(parts_store_.first(live::parts_memory(parts_capacity_))));
  }
  at_.part_waiting = false;
  if (const byte_view part = parts_->add(gathered()); !part.empty()) {
    gathered_ = 0;
    return part;
  }
  if (parts_->size() == 0) parts_.reset();
  at_.flushes_before_parts = flushes_after_noise;
  end_block();
  pool_.drain();
  return parts_ ? close_parts() : seal_block(*pool_.collect());
}

byte_view frame_encoder::close_parts() {
  record header;
  const byte_view closer = parts_->close(header);
  ledger_.add(header);
  parts_.reset();
  return closer;
}

/// Empty unless the block's place is known, and it would fit there even if stored.
byte_span frame_encoder::place_in_destination(std::size_t size) const {
  if (!destination_ || pool_.pending() != 0) return {};
  record longest{.at = ledger_.next(), .kind = 0, .size = size, .payload_size = size};
  header_bytes room;
  const std::size_t start = longest.at.frame + seal_header(longest, room).size();
  return start + size <= destination_->size() ? destination_->subspan(start, size) : byte_span{};
}

}  // namespace entz
