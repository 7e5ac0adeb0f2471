#include "frame/repeats/finder.hpp"

#include <array>

#include "base/checksum.hpp"
#include "methods/common_bytes.hpp"
#include "transforms/tar/header.hpp"

namespace entz::repeats {
namespace {

/// Small enough to stay in the cache from its hashing to its copying.
constexpr std::size_t full_slice = 256 << 10;

// The shortest repeats worth a copy. A copy costs about 3 bytes and takes context from the bytes
// around it. It also splits the kept bytes, and as copies never chain, every later version of the
// data pays for that split again. Retune on the benchmark's "repeats": less shrinks one tree of
// versions, and more shrinks twenty copies of it.
constexpr std::size_t least_far = 384;
/// Within a block, the method can find the repeat itself.
constexpr std::size_t least_own = 4096;
/// A copy after this many kept bytes must be this many times as long. It is probably not the start
/// of another version, and in a program it would shift the addresses that branch filters rely on.
constexpr std::size_t lone_gap = 64 << 10;
constexpr std::size_t lone_factor = 4;
/// Right after a copy there is no context to lose, and no new split.
constexpr std::size_t least_resumed = 32;
constexpr std::size_t resumed_copies = 4;

// An anchor is a place where a gear hash of the 64 bytes before has its top bits clear. That
// depends on the content alone, so a repeat has the anchors of its source, at any alignment.
constexpr unsigned anchor_bits = 6;
constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;

constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ value >> 32) * golden_ratio;
  return (value ^ value >> 29) * golden_ratio;
}

constexpr auto gear = [] {
  std::array<std::uint64_t, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) table[byte] = scramble(byte + 1);
  return table;
}();

struct anchor {
  std::uint64_t hash;
  std::size_t position;
};

/// Anchors are found this many bytes at a time, so that their slots can be fetched together.
constexpr std::size_t batch_size = 512;

}  // namespace

std::uint64_t finder::memory(std::uint64_t window, std::size_t block_size) {
  // The open block, and the oldest in the window, of which only a byte need be within it.
  return window + 2 * block_size + anchor_table::memory(window) + list_memory(max_block_size);
}

finder::finder(const options& settings)
    : window_size_(settings.long_window),
      block_size_(settings.block_size),
      anchors_(window_size_, window_size_ + 2 * block_size_) {}

std::size_t finder::slice_size() const {
  const std::size_t room =
      std::min({full_slice, block_size_ - kept_.size(), max_block_size - size_});
  // So that no tar header lies across two slices.
  return room - room % tar::record_size;
}

bool finder::full() const {
  // A slice adds at most a copy for each min_copy bytes.
  return slice_size() < std::min(full_slice, block_size_) / 2 || sources_.size() == max_sources ||
         copies_.size() + full_slice / min_copy > max_copies;
}

void finder::add(byte_view slice) {
  slice_ = slice;
  done_ = 0;
  headers_.resize(tar::has_listed(slice, false) ? tar::max_entries(slice.size()) : 0);
  if (!headers_.empty()) headers_.resize(tar::find_listed(slice, headers_.data()).size());
  anchors_.reserve(slice.size() >> anchor_bits);
  // As for the encoder's input: a short message gets little room, and a long one few moves.
  const std::size_t most = kept_.size() + slice.size();
  kept_ = store_.first(most < full_slice ? most : block_size_, kept_.size()).first(kept_.size());
  if (gap_ == 0 && !copies_.empty()) {
    // The last copy may go on.
    done_ = measure(end_of(copies_.back()), 0).size;
    copies_.back().size += static_cast<std::uint32_t>(done_);
  }
  while (done_ < slice.size()) {
    match found = resume();
    if (found.size == 0) found = scan();
    if (found.size == 0) break;
    add_copy(found);
  }
  keep_up_to(slice.size());
  size_ += slice.size();
}

deduplicated finder::take(std::uint64_t decoded) {
  deduplicated block = {
      std::exchange(size_, 0), nullptr, {checksum(kept_), {}, std::move(copies_)}};
  for (const kept_block* const each : sources_) block.list.sources.push_back(each->name);
  auto kept = std::make_shared<kept_block>();
  kept->name = {decoded, static_cast<std::uint32_t>(block.list.kept_check)};
  kept->start = start_;
  if (kept_.size() == store_.capacity()) {
    kept->store = std::exchange(store_, {});
  } else {
    std::copy(kept_.begin(), kept_.end(), kept->store.first(kept_.size()).begin());
  }
  kept->bytes = kept->store.first(kept_.size());
  block.kept = kept;
  window_.add(kept, window_size_);
  start_ += kept_.size();
  kept_ = {};
  gap_ = 0;
  sources_.clear();
  copies_ = {};
  return block;
}

byte_view finder::bytes_of(const kept_block* block) const {
  return block != nullptr ? block->bytes : kept_;
}

finder::origin finder::end_of(const copy& made) const {
  return {made.source != 0 ? sources_[made.source - 1] : nullptr, made.offset + made.size};
}

/// Where a byte of the slice will stand among the kept bytes, if no copy comes before it.
std::uint64_t finder::place_of(std::size_t position) const {
  return start_ + kept_.size() + position - done_;
}

finder::match finder::measure(origin from, std::size_t position) const {
  const byte_view source = bytes_of(from.block);
  if (from.offset > source.size()) return {};
  const std::uint8_t* const here = slice_.data() + position;
  const std::uint8_t* const there = source.data() + from.offset;
  const std::size_t before = common_suffix(here, there, std::min(position - done_, from.offset));
  const std::size_t after =
      common_prefix(here, there, std::min(slice_.size() - position, source.size() - from.offset));
  return between_headers({{from.block, from.offset - before}, position - before, before + after});
}

/// Shortens a match that starts or ends inside a tar header. Then each header is whole in the kept
/// bytes of some block, where the tar transform sets it apart for a listing.
finder::match finder::between_headers(match found) const {
  const auto cut_by = [&](std::size_t edge) -> const tar::run* {
    const auto after = std::ranges::lower_bound(headers_, edge, {}, &tar::run::offset);
    return after != headers_.begin() && edge < after[-1].offset + after[-1].size ? &after[-1]
                                                                                 : nullptr;
  };
  std::size_t start = found.start;
  std::size_t end = start + found.size;
  if (const tar::run* const header = cut_by(start)) start = header->offset + header->size;
  if (const tar::run* const header = cut_by(end)) end = header->offset;
  if (start >= end) return {};
  return {{found.from.block, found.from.offset + start - found.start}, start, end - start};
}

finder::match finder::look_up(std::uint64_t hash, std::size_t position) const {
  const std::optional<std::uint64_t> place = anchors_.find(hash, place_of(position));
  if (!place) return {};
  if (*place >= start_) return measure({nullptr, *place - start_}, position);
  const kept_block* const block = window_.holder_of(*place);
  return block != nullptr ? measure({block, *place - block->start}, position) : match{};
}

std::size_t finder::source_index(const kept_block* block) const {
  return static_cast<std::size_t>(std::find(sources_.begin(), sources_.end(), block) -
                                  sources_.begin());
}

bool finder::can_copy(const match& found, std::size_t least) const {
  if (found.size < least) return false;
  if (found.from.block == nullptr) return true;
  // Naming a further source costs more than the shortest copies save.
  return source_index(found.from.block) < sources_.size() ||
         (sources_.size() < max_sources && found.size >= 4 * min_copy);
}

/// What follows a copy is often too short to hold an anchor, and yet has followed it before. So it
/// is filed under the end of that copy and its own first bytes. Recent copies may also go on.
finder::match finder::resume() {
  if (gap_ != 0 || copies_.empty() || slice_.size() - done_ < sizeof(std::uint64_t)) return {};
  const origin last = end_of(copies_.back());
  const std::uint64_t end = (last.block != nullptr ? last.block->start : start_) + last.offset;
  const std::uint64_t hash = scramble(scramble(end) + load<std::uint64_t>(&slice_[done_]));
  match best = look_up(hash, done_);
  if (!can_copy(best, min_copy)) best = {};
  for (std::size_t back = 1; back <= std::min(resumed_copies, copies_.size()); ++back) {
    const match next = measure(end_of(copies_[copies_.size() - back]), done_);
    if (next.size > best.size && next.size >= least_resumed) best = next;
  }
  if (best.size == 0) anchors_.insert(hash, place_of(done_));
  return best;
}

/// Finds the next repeat by its anchors, and files those that it passes.
finder::match finder::scan() {
  std::array<anchor, batch_size + 1> batch;
  std::uint64_t rolling = 0;
  // The end of the last match that was too short. Anchors within it would only measure it again.
  std::size_t measured = 0;
  for (std::size_t position = done_; position < slice_.size();) {
    // Each place is written down and only an anchor is counted, as a branch would be mispredicted.
    std::size_t count = 0;
    for (const std::size_t end = std::min(position + batch_size, slice_.size()); position < end;) {
      rolling = 2 * rolling + gear[slice_[position++]];
      batch[count] = {rolling, position};
      count += rolling >> (64 - anchor_bits) == 0 ? 1 : 0;
    }
    // In a run of one byte or a short period, every place or none is an anchor. The method does
    // better on those.
    if (count > batch_size / 16) continue;
    for (anchor& each : std::span(batch).first(count)) {
      each.hash = scramble(each.hash);
      anchors_.prefetch(each.hash);
    }
    for (const anchor& each : std::span(batch).first(count)) {
      if (each.position >= measured) {
        const match found = look_up(each.hash, each.position);
        const std::size_t least = found.from.block != nullptr ? least_far : least_own;
        const bool alone = gap_ + each.position - done_ > lone_gap;
        if (can_copy(found, alone ? lone_factor * least : least)) return found;
        measured = found.start + found.size;
      }
      anchors_.insert(each.hash, place_of(each.position));
    }
  }
  return {};
}

void finder::keep_up_to(std::size_t position) {
  const byte_view bytes = slice_.subspan(done_, position - done_);
  std::copy(bytes.begin(), bytes.end(), kept_.data() + kept_.size());
  kept_ = {kept_.data(), kept_.size() + bytes.size()};
  gap_ += bytes.size();
  done_ = position;
}

void finder::add_copy(const match& found) {
  keep_up_to(found.start);
  std::size_t source = 0;
  if (found.from.block != nullptr) {
    source = 1 + source_index(found.from.block);
    if (source > sources_.size()) sources_.push_back(found.from.block);
  }
  copies_.push_back({static_cast<std::uint32_t>(std::exchange(gap_, 0)),
                     static_cast<std::uint32_t>(found.size), static_cast<std::uint32_t>(source),
                     static_cast<std::uint32_t>(found.from.offset)});
  done_ += found.size;
}

}  // namespace entz::repeats
