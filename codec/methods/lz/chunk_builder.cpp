#include "methods/lz/chunk_builder.hpp"

#include <utility>

#include "methods/lz/parser.hpp"

namespace entz::lz {
namespace {

/// A parse must beat the estimate for literals alone by one part in this, or both are coded and the
/// smaller is kept. A lower value codes more chunks twice.
constexpr std::size_t clear_win = 16;

/// Where symbols are not counted, stretches are joined up to about this coded size, of which the
/// tables are then 1%. A higher value suits even data, and a lower one changing data.
constexpr std::size_t joined_size = 40'000;
/// Stretches that are alike are joined up to this. It costs about 0.2% in size, and saves a tenth
/// of the decoder's time, which goes on reading tables.
constexpr std::size_t alike_joined_size = 260'000;

std::size_t most_literals(std::size_t block_size) { return std::min(block_size, max_literals); }
std::size_t most_sequences(std::size_t block_size) {
  return std::min(block_size / min_match + 1, max_sequences);
}
/// Those of a full chunk, and those of a stretch that turns out not to fit it.
std::size_t held_sequences(std::size_t block_size) {
  return std::min(block_size / min_match + 1, 2 * max_sequences);
}

std::size_t most_room(std::size_t block_size) {
  return chunk_room(most_literals(block_size), most_sequences(block_size));
}

/// Whether literals alone might do better than a parse of this coded size.
bool may_lose(std::size_t size, const draft& part) {
  return size >= part.size_without_matches - part.size_without_matches / clear_win;
}

/// A sequence takes about three bytes.
std::size_t rough_size(const draft& part) { return part.literals + 3 * part.sequences; }

/// Whether their sequences have about as many literals, which tells text, code and tables apart.
bool alike(const draft& a, const draft& b) {
  const std::uint64_t first = std::uint64_t{a.literals} * (b.sequences + 1);
  const std::uint64_t second = std::uint64_t{b.literals} * (a.sequences + 1);
  return std::max(first, second) <= 2 * std::min(first, second);
}

}  // namespace

std::size_t chunk_builder::memory(std::size_t block_size) {
  return arena::footprint<sequence>(held_sequences(block_size)) +
         2 * arena::footprint(most_room(block_size)) +
         chunk_encode_memory(most_literals(block_size), most_sequences(block_size));
}

chunk_builder::chunk_builder(byte_span out, code_kind code, arena& scratch)
    : code_(code),
      sequences_(scratch.take<sequence>(held_sequences(out.size()))),
      rival_(scratch.take(most_room(out.size()))),
      payload_(out, scratch.take(most_room(out.size()))),
      scratch_(scratch) {}

bool chunk_builder::should_join(const draft& stretch, const symbol_counts* counts) const {
  if (pending_.sequences + stretch.sequences > max_sequences ||
      pending_.literals + stretch.literals > max_literals) {
    return false;
  }
  if (counts == nullptr) {
    return rough_size(pending_) + rough_size(stretch) <=
               (alike(pending_, stretch) ? alike_joined_size : joined_size) &&
           !may_lose(rough_size(pending_), pending_) && !may_lose(rough_size(stretch), stretch);
  }
  const std::size_t first = expected_size(counts_);
  const std::size_t second = expected_size(*counts);
  if (may_lose(first, pending_) || may_lose(second, stretch)) {
    // Literals alone must stay an option, and a chunk holds few. The counts know nothing of planes.
    if (pending_.bytes.size() + stretch.bytes.size() > usual_chunk_size + least_stretch_size ||
        pending_.planes.stride != stretch.planes.stride)
      return false;
    if (!stretch.planes.plain()) return may_lose(first, pending_) && may_lose(second, stretch);
  }
  symbol_counts both = counts_;
  return expected_size(both += *counts) <= first + second;
}

bool chunk_builder::add(const draft& stretch, const symbol_counts* counts) {
  sequence* const added = next_sequences();
  if (!pending_.bytes.empty() && should_join(stretch, counts)) {
    joined_ = true;
    if (stretch.sequences > 0)
      added->literals += static_cast<std::uint32_t>(std::exchange(pending_.trailing, 0));
    pending_.bytes = {pending_.bytes.data(), pending_.bytes.size() + stretch.bytes.size()};
    pending_.sequences += stretch.sequences;
    pending_.literals += stretch.literals;
    pending_.trailing += stretch.trailing;
    pending_.size_without_matches += stretch.size_without_matches;
    if (counts != nullptr) counts_ += *counts;
  } else {
    if (!flush()) return false;
    if (added != sequences_) std::copy_n(added, stretch.sequences, sequences_);
    pending_ = stretch;
    joined_ = false;
    if (counts != nullptr) counts_ = *counts;
  }
  // A chunk that nothing can join is written while its bytes are in the cache.
  return counts != nullptr || !may_lose(rough_size(pending_), pending_) || flush();
}

bool chunk_builder::flush() {
  if (pending_.bytes.empty()) return true;
  const std::size_t room = chunk_room(most_literals(pending_.bytes.size()), pending_.sequences);
  const bool fits = payload_.add(room, [&](std::uint8_t* place) { return write(place); });
  pending_ = {};
  return fits;
}

std::uint8_t* chunk_builder::write(std::uint8_t* place) const {
  const byte_view bytes = pending_.bytes;
  const auto without_matches = [&](std::uint8_t* to) {
    return write_chunk(bytes, joined_ ? choose_planes(bytes) : pending_.planes, code_, to,
                       scratch_);
  };
  if (pending_.sequences == 0) return without_matches(place);
  std::uint8_t* const end =
      write_chunk(bytes, {sequences_, pending_.sequences}, code_, place, scratch_);
  if (bytes.size() > max_literals || !may_lose(static_cast<std::size_t>(end - place), pending_))
    return end;
  std::uint8_t* const rival_end = without_matches(rival_);
  return rival_end - rival_ < end - place ? std::copy(rival_, rival_end, place) : end;
}

}  // namespace entz::lz
