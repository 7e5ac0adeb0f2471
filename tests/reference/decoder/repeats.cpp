#include "reference/decoder/repeats.hpp"

#include <algorithm>
#include <tuple>

namespace entz::reference {
namespace {

/// The numbers of the table, in order.
std::vector<std::uint64_t> read_table(input list, std::uint64_t block_size) {
  const std::uint64_t n = list.varint();
  must(n <= 65536 && n <= block_size / 12, "the copies must not be too many");
  const std::uint64_t t = n != 0 ? list.varint() : 0;
  must(t <= 13 * n && list.rest().size() <= t, "the table must not be too long");
  const bytes table = decode_payload(list.rest().size() == t ? 0x00 : 0x30, list.rest(), t);
  input in(table);
  std::vector<std::uint64_t> numbers(4 * n);
  for (std::uint64_t& number : numbers) number = in.varint();
  must(in.rest().empty(), "the table must have no more numbers");
  return numbers;
}

const bytes& find_source(const repeat_window& window, std::uint64_t decoded_offset, input& list) {
  const std::uint64_t distance = list.varint();
  const std::uint64_t check = list.number(4);
  const auto found = std::find_if(window.begin(), window.end(), [&](const kept_block& block) {
    return decoded_offset - block.decoded_offset == distance;
  });
  must(found != window.end() && (hash(found->data) & 0xFFFFFFFF) == check,
       "a source must be in the window");
  return found->data;
}

}  // namespace

void add_to_window(repeat_window& window, kept_block block, std::uint64_t size) {
  if (block.data.empty()) return;
  window.push_back(std::move(block));
  std::uint64_t newer = 0;
  auto oldest = window.end() - 1;
  for (; oldest != window.begin(); --oldest) {
    newer += std::max<std::size_t>(oldest->data.size(), 1024);
    if (newer >= size) break;
  }
  window.erase(window.begin(), oldest);
}

bytes read_repeats(const header& record, input payload, repeat_window& window) {
  input list(payload.take(payload.varint()));
  must(hash(list.rest()) == record.check, "the list must match the check");
  const std::uint64_t kept_check = list.number(8);
  bytes kept;
  if (record.kept_size == 0) {
    must(record.kept_kind == 0 && payload.rest().empty(), "nothing kept must have no payload");
  } else {
    kept = read_block(record.kept_kind, payload.rest(), record.kept_size, kept_check);
  }

  const std::uint64_t s = list.varint();
  must(s <= 64, "the sources must not be too many");
  std::vector<const bytes*> sources = {&kept};
  while (sources.size() <= s)
    sources.push_back(&find_source(window, record.at.decoded_offset, list));

  const std::vector<std::uint64_t> table = read_table(list, record.size);
  const std::size_t n = table.size() / 4;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> source_and_end;
  input rest(kept);
  bytes out;
  const auto append = [&](std::span<const std::byte> more) {
    must(more.size() <= record.size - out.size(), "the result must not pass the block's size");
    out.insert(out.end(), more.begin(), more.end());
  };
  for (std::size_t i = 0; i < n; ++i) {
    const std::uint64_t selector = table[2 * n + i];
    const std::uint64_t number = table[3 * n + i];
    std::uint64_t source = selector - 8;
    std::uint64_t offset = number;
    if (selector < 8) {
      must(selector < i, "the copy referred to must exist");
      std::tie(source, offset) = source_and_end[i - 1 - selector];
      offset = number % 2 == 0 ? offset + number / 2 : offset - number / 2 - 1;
    }
    must(source <= s, "a source must be listed");
    must(table[n + i] <= record.size, "a copy must fit its block");
    append(rest.take(table[i]));
    input from(std::span(*sources[source])
                   .first(sources[source]->size() - (source == 0 ? rest.rest().size() : 0)));
    from.take(offset);
    append(from.take(table[n + i] + 12));
    source_and_end.emplace_back(source, offset + table[n + i] + 12);
  }
  append(rest.rest());
  must(out.size() == record.size, "the result must have the block's size");
  add_to_window(window, {record.at.decoded_offset, kept}, record.window);
  return out;
}

}  // namespace entz::reference
