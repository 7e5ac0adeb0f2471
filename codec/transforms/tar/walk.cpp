#include "transforms/tar/walk.hpp"

#include <string_view>
#include <utility>

#include "base/prefetch.hpp"

namespace entz::tar {
namespace {

constexpr std::string_view magic = "ustar";

/// A smaller block decodes quickly anyway, so it is not worth setting its edges apart on a guess.
constexpr std::size_t least_guessed = 16 << 10;
/// The end marker is padded to the writer's blocking factor, which is seldom more than this.
constexpr std::size_t most_padding = 1 << 20;

/// Searching all of a block at every alignment would add a tenth to the time of the quickest data.
constexpr std::size_t sample_size = 64 << 10;
constexpr std::size_t sample_step = 2 << 20;

bool has_magic(const std::uint8_t* at) { return std::memcmp(at, magic.data(), magic.size()) == 0; }

std::string_view text_of(byte_view bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

bool header_at(byte_view block, std::uint64_t at) {
  return at + record_size <= block.size() && is_header(&block[at]);
}

/// The first header that starts from `from` up to `limit`, at any alignment; else `limit`.
std::size_t search(byte_view block, std::size_t from, std::size_t limit) {
  // Every header has a run of zeros longer than a step, unless its name needs the prefix field. So
  // only where a probe meets zeros can one start, in the record before it. Probes fall on the magic
  // of a header that is aligned in the block, which finds those with a prefix too.
  constexpr std::size_t step = 128;
  const std::size_t end = std::min(limit, block.size() - std::min(block.size(), record_size - 1));
  const std::size_t last_probe = std::min(block.size(), end + record_size);
  std::size_t next = from;
  for (std::size_t probe = from / step * step + magic_at; next < end && probe + 8 <= last_probe;
       probe += step) {
    if (load<std::uint64_t>(&block[probe]) != 0 && !has_magic(&block[probe])) continue;
    next = std::max(next, probe - std::min(probe, record_size));
    for (const std::size_t stop = std::min(end, probe - magic_at + 1); next < stop;) {
      const std::size_t count = std::min(stop - next, step);
      const std::uint8_t* const text = &block[next + magic_at];
      // Without a branch or a varying count, so that the compiler makes vector comparisons of it.
      std::uint8_t likely = 0;
      for (std::size_t i = 0; i < step; ++i)
        likely |= static_cast<std::uint8_t>(-((text[i] == 'u') & (text[i + 4] == 'r')));
      for (std::size_t i = 0; likely != 0 && i < count; ++i) {
        if (has_magic(text + i) && is_header(&block[next + i])) return next + i;
      }
      next += count;
    }
  }
  return limit;
}

/// The first header that starts a whole number of records after `from`, before `limit`; else
/// `limit`.
std::size_t search_records(byte_view block, std::size_t from, std::size_t limit) {
  for (std::size_t at = from; at < limit && at + record_size <= block.size(); at += record_size) {
    prefetch(block, at + 32 * record_size + magic_at, 1);
    if (has_magic(&block[at + magic_at]) && is_header(&block[at])) return at;
  }
  return limit;
}

/// A header of the oldest format has no magic, so it is found only where one is expected.
std::size_t next_header(byte_view block, std::size_t expected) {
  return header_at(block, expected) ? expected : search(block, expected, block.size());
}

std::size_t zeros_end(byte_view block, std::size_t at) {
  while (at + 8 <= block.size() && load<std::uint64_t>(&block[at]) == 0) at += 8;
  while (at < block.size() && block[at] == 0) ++at;
  return at;
}

/// The length of the lines of numbers that open a sparse member of pax format 1.0: a count, and
/// two for each of that many pieces.
std::size_t sparse_map_size(byte_view data) {
  std::size_t at = 0;
  for (std::uint64_t lines = 1; lines > 0 && at < data.size(); --lines, ++at) {
    const bool is_count = at == 0;
    std::uint32_t number = 0;
    for (; at < data.size() && data[at] >= '0' && data[at] <= '9'; ++at)
      number = number * 10 + (data[at] & 15U);
    if (at < data.size() && data[at] != '\n') break;
    if (is_count) lines += 2 * std::uint64_t{number};
  }
  return at;
}

class walker {
 public:
  walker(byte_view block, run* runs) : block_(block), next_(runs) {}

  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] run* runs_end() const { return next_; }

  /// Adds what lies in the block and is not added yet.
  void add(std::uint64_t start, std::uint64_t size) {
    const std::size_t end = std::min<std::uint64_t>(start + size, block_.size());
    start = std::max<std::uint64_t>(start, end_);
    if (start >= end) return;
    *next_++ = {start, end - start};
    end_ = end;
  }

  /// Adds a header and what a listing reads with it. Returns where the next header should be.
  std::uint64_t add_member(std::size_t at) {
    const std::uint8_t* const header = &block_[at];
    const char type = static_cast<char>(header[type_at]);
    // Links, devices, directories and pipes have no data, whatever their size field says.
    const std::uint64_t size = type >= '1' && type <= '6' ? 0 : padded(member_size(header));
    add(at, record_size);
    // A GNU sparse map continues in further records, each with a flag for one more.
    for (std::size_t flag = 482; type == 'S' && block_[end_ - record_size + flag] != 0 &&
                                 end_ + record_size <= block_.size();
         flag = 504)
      add(end_, record_size);

    const std::size_t data = end_;
    // Pax records, long names, link targets and access lists. A huge one is only a lookalike.
    if (std::string_view("xgXLKA").find(type) != std::string_view::npos && size <= most_padding) {
      add(data, size);
      sparse_next_ =
          sparse_next_ || text_of(block_.subspan(data, end_ - data)).find(" GNU.sparse.major=") !=
                              std::string_view::npos;
    } else if (std::exchange(sparse_next_, false)) {
      const std::size_t map = sparse_map_size(block_.subspan(data));
      add(data, std::min<std::uint64_t>(size, padded(map)));
    }
    return data + size;
  }

  /// Adds the end marker and its padding, if they are at `at`. Returns where they end.
  std::uint64_t add_marker(std::uint64_t at) {
    if (at >= block_.size()) return at;
    add(at, (zeros_end(block_, at) - at) / record_size * record_size);
    return std::max<std::uint64_t>(at, end_);
  }

 private:
  byte_view block_;
  run* next_;
  std::size_t end_ = 0;
  bool sparse_next_ = false;
};

/// How many of a block's first bytes may belong to a header that starts in the block before.
std::size_t head_size(byte_view block, std::size_t first_header) {
  if (block.size() < least_guessed) return 0;
  // Room for the usual pax record or long name, and more where that costs nothing worth counting.
  if (first_header <= std::max(2 * record_size, block.size() / 1024)) return first_header;
  if (first_header < block.size()) return first_header % record_size;
  const bool split =
      text_of(block.first(magic_at + magic.size())).find(magic) != std::string_view::npos;
  return split ? record_size : 0;
}

/// How many of a block's last bytes may be an end marker, or a header that goes on in the next.
std::size_t tail_size(byte_view block) {
  if (block.size() < least_guessed) return 0;
  if (text_of(block.last(record_size - magic_at)).find(magic) != std::string_view::npos)
    return record_size;
  const byte_view last = block.last(std::min(block.size(), most_padding + 4 * record_size));
  const auto zeros = static_cast<std::size_t>(
      std::find_if(last.rbegin(), last.rend(), [](auto byte) { return byte != 0; }) -
      last.rbegin());
  return zeros >= record_size && zeros < last.size() ? zeros : 0;
}

}  // namespace

bool has_listed(byte_view block, bool thorough) {
  if (header_at(block, 0) || search_records(block, 0, block.size()) < block.size()) return true;
  for (std::size_t at = 0; at < block.size(); at += sample_step) {
    const std::size_t limit = std::min(block.size(), at + (thorough ? sample_step : sample_size));
    if (search(block, at, limit) < limit) return true;
  }
  return head_size(block, block.size()) != 0 || tail_size(block) != 0;
}

std::span<run> find_listed(byte_view block, run* runs) {
  walker walk(block, runs);
  std::size_t at = next_header(block, 0);
  walk.add(0, head_size(block, at));
  std::size_t tail = tail_size(block);
  while (at < block.size()) {
    std::uint64_t expected = walk.add_member(at);
    // Where far repeats were taken out of a member, the next header is early and at any alignment.
    const auto search_data = header_at(block, expected) ? search_records : search;
    at = search_data(block, walk.end(), std::min<std::uint64_t>(expected, block.size()));
    // A header before the expected one belongs to a tar within the member, or else the last header
    // did and its tar is cut short. Either way the walk goes on from there.
    if (at < expected) continue;
    expected = walk.add_marker(expected);
    at = next_header(block, expected);
    if (expected < block.size() && block.size() - expected < record_size)
      tail = std::max<std::size_t>(tail, block.size() - expected);
  }
  walk.add(block.size() - tail, tail);
  return {runs, walk.runs_end()};
}

}  // namespace entz::tar
