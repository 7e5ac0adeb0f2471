#include "frame/block_cache.hpp"

#include "frame/faults.hpp"

namespace entz {

void block_cache::select(const placed_block& block) {
  ++selection_;
  selected_ = block;
  list_ = {};
  if (block.header.has_repeats()) {
    buffer none;
    loader_.admit(block.header, block.offset, 0, none);
    list_ = loader_.load_list(block.header, block.offset);
  }
  sources_.assign(1 + list_.sources.size(), nullptr);
  sources_[0] = &entry_for(block, block.header.has_repeats() ? &list_.kept : &block.header);
}

byte_view block_cache::view(std::size_t within, decoding effort) {
  if (!selected_.header.has_repeats()) return view_of(*sources_[0], within, effort);
  const auto holder = std::ranges::upper_bound(list_.runs, within, {}, &repeats::run::end);
  const auto index = static_cast<std::size_t>(holder - list_.runs.begin());
  entry& from = source(holder->source);
  if (!list_.fits(index, from.stored.size)) throw_damaged(selected_.offset, repeats::not_kept);
  byte_view bytes = view_of(from, holder->offset + within - list_.start_of(index), effort);
  return take_up_to(bytes, holder->end - within);
}

/// `stored` is null if it has yet to be read from the block's list.
block_cache::entry& block_cache::entry_for(const placed_block& block, const record* stored) {
  if (const auto found = by_offset_.find(block.offset); found != by_offset_.end()) {
    if (found->second->block.header != block.header) throw_damaged(block.offset, input_changed);
    entries_.splice(entries_.end(), entries_, found->second);
  } else {
    std::list<entry> fresh;
    fresh.push_back({block, {}});
    make_room(fresh.back());
    fresh.back().stored =
        stored != nullptr ? *stored : loader_.load_list(block.header, block.offset).kept;
    by_offset_.emplace(block.offset, fresh.begin());
    entries_.splice(entries_.end(), fresh);
    settle(entries_.back());
  }
  entries_.back().selection = selection_;
  return entries_.back();
}

block_cache::entry& block_cache::source(std::size_t index) {
  if (sources_[index] != nullptr) return *sources_[index];
  const repeats::block_name& name = list_.sources[index - 1];
  const placed_block block = locate_(name.decoded);
  if (!block.header.has_repeats()) throw_damaged(selected_.offset, repeats::no_source);
  entry& found = entry_for(block, nullptr);
  if (repeats::name_of(found.stored) != name) throw_damaged(selected_.offset, repeats::no_source);
  return *(sources_[index] = &found);
}

void block_cache::make_room(entry& next) {
  const std::uint64_t window = selected_.header.kept.window;
  while (held_ - next.charge > window && entries_.front().selection != selection_) {
    entry& oldest = entries_.front();
    // Fresh memory costs page faults. But a window is counted in kept bytes, so it takes no spares.
    if (window == 0 && next.store.capacity() == 0) next.store = std::move(oldest.store);
    held_ -= oldest.charge;
    by_offset_.erase(oldest.block.offset);
    entries_.pop_front();
  }
  loader_.admit(next.block.header, next.block.offset, held_ - next.charge, next.store);
}

void block_cache::settle(entry& changed) {
  held_ -= changed.charge;
  changed.charge = repeats::charge_for(changed.store.capacity());
  held_ += changed.charge;
}

byte_view block_cache::view_of(entry& holder, std::size_t within, decoding effort) {
  if (!holder.bytes.empty()) return holder.bytes.subspan(within);
  if (!holder.headers) {
    make_room(holder);
    holder.headers = loader_.load_headers(holder.stored, holder.block.offset, holder.store);
    settle(holder);
  }
  const auto after = std::ranges::upper_bound(*holder.headers, within, {}, &header_run::offset);
  if (after != holder.headers->begin() && within - after[-1].offset < after[-1].bytes.size())
    return after[-1].bytes.subspan(within - after[-1].offset);
  if (effort == decoding::headers_only) return {};

  holder.headers.reset();
  make_room(holder);
  holder.bytes = loader_.load(holder.stored, holder.block.offset, holder.store);
  settle(holder);
  return holder.bytes.subspan(within);
}

}  // namespace entz
