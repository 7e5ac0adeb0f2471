#include "frame/frame_encoder.hpp"

#include <algorithm>
#include <string>

#include "frame/faults.hpp"

namespace entz {
namespace {

/// Kept free before each payload, so that it goes out with its headers as one run.
constexpr std::size_t header_room = 64;
static_assert(frame_header.size() + max_header_size <= header_room);

template <class Number>
void require_range(const char* name, Number value, Number low, Number high) {
  if (value >= low && value <= high) return;
  throw error(errc::bad_option, std::string(name) + " must be from " + std::to_string(low) +
                                    " to " + std::to_string(high) + ", not " +
                                    std::to_string(value));
}

}  // namespace

options settle(options settings) {
  require_range("the level", settings.level, 1, 9);
  require_range("the order", settings.order, 0, 2);
  require_range("the kind of code", static_cast<int>(settings.code), 0,
                static_cast<int>(code_kind::shannon));
  const block_method& unit = *choose_method(settings).unit;
  if (settings.block_size == 0) settings.block_size = unit.plan(settings).block_size;
  require_range("the block size", settings.block_size, min_block_size, max_block_size);
  const std::size_t size = settings.block_size;
  const footprint need = {size, header_room + size, payload_encode_memory(size, settings)};
  require_memory("encoding with these options", need.total(), settings.memory_limit);
  settings.threads = threads_within(settings.threads, need, settings.memory_limit);
  return settings;
}

frame_encoder::frame_encoder(const options& settings)
    : settings_(settle(settings)), pool_(settings_.threads, [this](job& block, buffer& scratch) {
        block.header = encode_block(block.input, block.output, settings_, scratch);
      }) {}

std::size_t frame_encoder::write(byte_view in) {
  if (in.empty()) return 0;
  if (finished_)
    throw error(errc::bad_option, "write() after finish(); reset() starts a new frame");
  if (pool_.full()) return 0;
  const byte_view part = take_up_to(in, settings_.block_size - gathered_);
  if (destination_ || (part.size() == settings_.block_size && pool_.threads() == 1)) {
    submit(part);
    if (!destination_) pool_.await();
    return part.size();
  }
  // A short message should not pay for a whole block, nor a long one for many copies.
  buffer& store = pool_.next().input_store;
  const std::size_t size = gathered_ + part.size();
  const std::size_t room = size <= store.capacity()           ? size
                           : size > settings_.block_size / 32 ? settings_.block_size
                                                              : 2 * size;
  const byte_span block = store.first(room, gathered_).first(size);
  std::ranges::copy(part, &block[gathered_]);
  gathered_ = size;
  if (size == settings_.block_size) submit(block);
  return part.size();
}

byte_view frame_encoder::read() {
  const bool first = encoded() == 0;
  if (job* const block = pool_.collect()) {
    block->header.at = ledger_.next();
    header_bytes room;
    const byte_view header = seal_header(block->header, room);
    ledger_.add(block->header);
    std::uint8_t* start = std::copy_backward(header.begin(), header.end(), block->output.data());
    if (first) start = std::copy_backward(frame_header.begin(), frame_header.end(), start);
    return {start, block->output.data() + block->header.payload_size};
  }
  if (!finished_ || !end_.empty()) return {};
  end_ = ledger_.end_record();
  if (first) end_.insert(end_.begin(), frame_header.begin(), frame_header.end());
  return end_;
}

void frame_encoder::flush() {
  if (gathered_ != 0) submit(pool_.next().input_store.first(gathered_));
  pool_.drain();
}

void frame_encoder::finish() {
  flush();
  finished_ = true;
}

void frame_encoder::reset() {
  pool_.clear();
  gathered_ = 0;
  ledger_ = {};
  finished_ = false;
  end_.clear();
}

void frame_encoder::submit(byte_view block) {
  job& next = pool_.next();
  next.input = block;
  next.output = place_in_destination(block.size());
  if (next.output.empty())
    next.output = next.output_store.first(header_room + block.size()).subspan(header_room);
  gathered_ = 0;
  pool_.submit();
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
