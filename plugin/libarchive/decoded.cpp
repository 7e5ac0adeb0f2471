// Chooses between the streaming decoder and the random-access reader.
#include "decoded.hpp"

#include <algorithm>
#include <cerrno>
#include <string>
#include <utility>

namespace entz::libarchive {
namespace {

/// A tar's record. A shorter skip is over the padding of a member that was read.
constexpr std::int64_t least_member = 512;
/// libarchive skips within its buffer unseen, so a longer one would hide that members are skipped.
/// A shorter one costs more calls of write() when extracting.
constexpr std::size_t longest_read = 256 << 10;
/// More than the padding or the directory that a format leaves unread.
constexpr std::uint64_t longest_tail = 1 << 20;

}  // namespace

decoded::decoded(input& in, std::span<const std::byte> head, const decode_options& settings)
    : in_(in),
      settings_(settings),
      decoder_(settings),
      compressed_(head),
      compressed_end_(head.size()) {}

bool decoded::starts_with_tar_headers() {
  run_is_headers_ = start_random_access() && fetch_headers();
  return run_is_headers_;
}

std::span<const std::byte> decoded::read() {
  if (position_ - run_offset_ >= run_.size()) fetch();
  if (run_.empty()) {
    const std::uint64_t size = decoder_ ? streamed_ : reader_->size();
    end_checked_ = decoder_.has_value();
    if (position_ <= size) return {};
    throw io_error(EILSEQ, "entz: the archive inside is truncated: an entry needs " +
                               std::to_string(position_ - size) + " more bytes");
  }
  const auto rest = run_.subspan(position_ - run_offset_);
  const auto part = rest.first(std::min(rest.size(), longest_read));
  position_ += part.size();
  return part;
}

void decoded::skip(std::int64_t count) {
  position_ += static_cast<std::uint64_t>(count);
  skipped_ = skipped_ || count >= least_member;
}

std::int64_t decoded::seek(std::int64_t offset, int whence) {
  if (!start_random_access()) throw seek_refused(ESPIPE, "entz: the input cannot seek");
  const std::uint64_t size = reader_->size();
  const std::uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : size;
  const std::uint64_t target = base + static_cast<std::uint64_t>(offset);
  if (target > size) throw seek_refused(EINVAL, "entz: seek outside the archive");
  position_ = target;
  skipped_ = true;
  return static_cast<std::int64_t>(target);
}

void decoded::check_rest(std::uint64_t consumed, bool only_zeros) {
  if (decoder_ && !run_is_headers_) read_tail(consumed, only_zeros);
  if (end_checked_ || !start_random_access()) return;
  // size() shows a cut at once. The walk of the block headers also shows damage to the end record,
  // which the reader works around, but is too much to ask of a caller that stopped early.
  if (reader_->size() <= consumed + longest_tail) list_frames(file_, [](const frame_info&) {});
  end_checked_ = true;
}

void decoded::read_tail(std::uint64_t consumed, bool only_zeros) {
  const auto is_zero = [](std::byte value) { return value == std::byte{0}; };
  while (!end_checked_ && position_ <= consumed + longest_tail) {
    const std::uint64_t used = std::max(consumed, run_offset_) - run_offset_;
    const auto unread = run_.subspan(std::min<std::uint64_t>(used, run_.size()));
    if (only_zeros && !std::all_of(unread.begin(), unread.end(), is_zero)) return;
    position_ = std::max(position_, run_offset_ + run_.size());
    if (read().empty()) return;
  }
}

void decoded::fetch() {
  run_ = {};
  run_offset_ = position_;
  const bool in_order = decoder_ && streamed_ != 0 && !skipped_;
  const bool seekable = !in_order && start_random_access();
  run_is_headers_ = seekable && fetch_headers();
  if (run_is_headers_) return;
  if (!seekable || stream_reaches_position()) return fetch_streamed();
  decoder_.reset();
  run_ = reader_->view(position_);
}

bool decoded::fetch_headers() {
  try {
    run_ = reader_->peek(position_);
  } catch (const error&) {
    // Decoding meets the same fault, after it has given all the good data before it.
  }
  return !run_.empty();
}

/// Whether the decoder would get there without decoding a block for nothing.
bool decoded::stream_reaches_position() const {
  return decoder_ && position_ >= streamed_ &&
         (!skipped_ || position_ - streamed_ < longest_streamed_);
}

void decoded::fetch_streamed() {
  skipped_ = false;
  do {
    run_offset_ = streamed_;
    run_ = next_streamed();
    streamed_ += run_.size();
    longest_streamed_ = std::max(longest_streamed_, run_.size());
  } while (!run_.empty() && streamed_ <= position_);
}

std::span<const std::byte> decoded::next_streamed() {
  for (;;) {
    const auto run = decoder_->read();
    if (!run.empty() || input_ended_) return run;
    const auto input = next_compressed();
    input_ended_ = input.empty();
    if (input_ended_) {
      decoder_->finish();
    } else {
      compressed_ = input.subspan(decoder_->write(input));
    }
  }
}

std::span<const std::byte> decoded::next_compressed() {
  if (std::exchange(input_moved_, false)) {
    compressed_end_ -= std::exchange(compressed_, {}).size();
    in_.seek(origin_ + static_cast<std::int64_t>(compressed_end_), SEEK_SET);
  }
  if (!compressed_.empty()) return compressed_;
  const auto more = in_.read();
  compressed_end_ += more.size();
  return more;
}

bool decoded::start_random_access() {
  if (reader_ || !in_.can_seek()) return reader_.has_value();
  try {
    origin_ = in_.seek(0, SEEK_CUR) - static_cast<std::int64_t>(compressed_end_);
    file_.size = static_cast<std::uint64_t>(in_.seek(0, SEEK_END) - origin_);
  } catch (const seek_refused&) {
    return false;
  }
  input_moved_ = true;
  file_.read = [this](std::uint64_t offset, std::span<std::byte> out) {
    input_moved_ = true;
    in_.read_at(static_cast<std::uint64_t>(origin_) + offset, out);
  };
  reader_.emplace(file_, settings_);
  return true;
}

}  // namespace entz::libarchive
