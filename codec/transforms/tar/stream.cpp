#include "transforms/tar/stream.hpp"

namespace entz::tar {
namespace {

constexpr std::size_t after_digits = checksum_at + checksum_digits;

}  // namespace

void restore(const entry& run, std::uint8_t* to) {
  if (run.sent.size() == run.size) {
    std::memmove(to, run.sent.data(), run.size);
    return;
  }
  std::memmove(to, run.sent.data(), checksum_at);
  std::memmove(to + after_digits, &run.sent[checksum_at], record_size - after_digits);
  put_checksum(to);
}

entry stream_reader::take() {
  if (entries_left_-- == 0) throw_corrupt("a block has too many runs of tar headers");
  const std::uint64_t gap_code = take_varint(rest_);
  const std::uint64_t size_code = take_varint(rest_);
  const std::uint64_t gap = gap_code == 0 ? implied_gap_ : gap_code - 1;
  const std::uint64_t size = size_code == 0 ? record_size : size_code;
  if (gap > block_size_ - end_ || size > block_size_ - end_ - gap)
    throw_corrupt("a tar header lies outside its block");
  const entry run = {end_ + gap, size, take_bytes(rest_, size_code == 0 ? packed_size : size)};
  end_ = run.offset + size;
  // The size field comes before the digits that were left out.
  implied_gap_ = size_code == 0 ? padded_size(run.sent.data()) : 0;
  return run;
}

void stream_packer::add(std::size_t offset, std::size_t size) {
  const bool packed = size == record_size && has_usual_checksum(&block_[offset]);
  if (packed || offset != pending_start_ + pending_size_) put_pending();
  if (packed) {
    put(offset, size, true);
    return;
  }
  if (pending_size_ == 0) pending_start_ = offset;
  pending_size_ += size;
}

std::size_t stream_packer::finish() {
  put_pending();
  return overflowed_ ? 0 : size_;
}

void stream_packer::put_pending() {
  if (pending_size_ != 0) put(pending_start_, pending_size_, false);
  pending_size_ = 0;
}

void stream_packer::put(std::size_t offset, std::size_t size, bool packed) {
  const std::size_t gap_code = offset - end_ == implied_gap_ ? 0 : offset - end_ + 1;
  const std::size_t size_code = packed ? 0 : size;
  const std::size_t needed =
      varint_size(gap_code) + varint_size(size_code) + (packed ? packed_size : size);
  overflowed_ = overflowed_ || needed > room_.size() - size_;
  if (overflowed_) return;
  std::uint8_t* const to = put_varint(put_varint(&room_[size_], gap_code), size_code);
  const std::uint8_t* const from = &block_[offset];
  if (packed) {
    std::copy(from + after_digits, from + size, std::copy_n(from, checksum_at, to));
  } else {
    std::copy_n(from, size, to);
  }
  size_ += needed;
  end_ = offset + size;
  implied_gap_ = packed ? padded_size(from) : 0;
}

}  // namespace entz::tar
