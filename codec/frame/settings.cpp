#include "frame/settings.hpp"

#include <algorithm>
#include <string>

#include "frame/block_pool.hpp"
#include "frame/faults.hpp"
#include "frame/live/parts.hpp"

namespace entz {
namespace {

/// With far repeats, a block can name only so many sources, so they must not be small.
constexpr std::size_t least_long_block_size = 4 << 20;

template <class Number>
void require_range(const char* name, Number value, Number low, Number high) {
  if (value >= low && value <= high) return;
  throw error(errc::bad_option, std::string(name) + " must be from " + std::to_string(low) +
                                    " to " + std::to_string(high) + ", not " +
                                    std::to_string(value));
}

footprint block_footprint(const options& settings) {
  const std::size_t size = settings.block_size;
  footprint need = settings.long_window != 0
                       ? repeats::encode_footprint(settings)
                       : footprint{size, size, payload_encode_memory(size, settings)};
  need.output += header_room;
  return need;
}

std::uint64_t finder_memory(const options& settings) {
  return settings.long_window != 0
             ? repeats::finder::memory(settings.long_window, settings.block_size)
             : 0;
}

/// A limit that a program chose for one release must serve in the next, whose coders may need more
/// for a block of the same size. The floor leaves enough room for that and little more, so a limit
/// that is far too low is still an error and not a silent loss of compression.
void shrink_blocks_to_fit(options& settings) {
  const std::size_t size = settings.block_size;
  const std::size_t least =
      size < efficient_block_size
          ? std::max(size / 8, min_block_size)
          : std::clamp<std::size_t>(size / 8, efficient_block_size, 512 << 10);
  while (settings.block_size > least &&
         finder_memory(settings) + block_footprint(settings).total() > settings.memory_limit)
    settings.block_size = std::max(settings.block_size / 2, least);
}

}  // namespace

/// Parts must fit beside one thread's block. That does not depend on the thread count, and so
/// neither does the output.
std::size_t parts_capacity(const options& settings) {
  const std::size_t capacity = std::min(settings.block_size, max_parts_block_size);
  const bool fits =
      finder_memory(settings) + block_footprint(settings).total() + live::parts_memory(capacity) <=
      settings.memory_limit;
  return fits && settings.method != method::stored ? capacity : 0;
}

options settle(options settings) {
  require_range("the level", settings.level, 1, 9);
  require_range("the order", settings.order, 0, 2);
  require_range("the kind of code", static_cast<int>(settings.code), 0,
                static_cast<int>(code_kind::shannon));
  const std::size_t planned = choose_method(settings).unit->plan(settings).block_size;
  const bool far = settings.long_window != 0;
  if (far)
    require_range("the long window", settings.long_window, repeats::min_window,
                  repeats::max_window);
  settings.long_window -= settings.long_window % repeats::window_unit;
  if (settings.block_size == 0)
    settings.block_size = std::max(planned, far ? least_long_block_size : 0);
  require_range("the block size", settings.block_size, min_block_size, max_block_size);
  shrink_blocks_to_fit(settings);
  const footprint need = block_footprint(settings);
  require_memory("encoding with these options", finder_memory(settings) + need.total(),
                 settings.memory_limit);
  const std::size_t capacity = parts_capacity(settings);
  const std::uint64_t shared =
      finder_memory(settings) + (capacity != 0 ? live::parts_memory(capacity) : 0);
  settings.threads = threads_within(settings.threads, need, settings.memory_limit, shared);
  return settings;
}

}  // namespace entz
