// Drives the streaming decoder, then the random-access reader.
#include "decoded.hpp"

#include <algorithm>
#include <cerrno>
#include <string>

namespace entz::libarchive {
namespace {

/// Shorter skips, such as over a tar entry's padding, stay with the decoder and its threads.
constexpr std::uint64_t long_skip = 64 << 10;
/// More than the padding or the directory that a format leaves unread.
constexpr std::uint64_t longest_tail = 1 << 20;

}  // namespace

decoded::decoded(input& in, std::span<const std::byte> head, const decode_options& settings)
    : in_(in), settings_(settings), decoder_(settings), compressed_(head) {}

std::span<const std::byte> decoded::read() {
  if (position_ > streamed_ + long_skip) start_random_access();
  // Not sooner: if a seek fails, libarchive goes on using what the decoder gave it.
  if (reader_) decoder_.reset();
  last_ = reader_ ? reader_->view(position_) : stream_from_position();
  last_offset_ = position_;
  position_ += last_.size();
  if (last_.empty()) {
    const std::uint64_t size = reader_ ? reader_->size() : streamed_;
    end_checked_ = true;
    if (position_ > size) {
      throw io_error(EILSEQ, "entz: the archive inside is truncated: an entry needs " +
                                 std::to_string(position_ - size) + " more bytes");
    }
  }
  return last_;
}

std::int64_t decoded::seek(std::int64_t offset, int whence) {
  if (!start_random_access()) throw seek_refused(ESPIPE, "entz: the input cannot seek");
  const std::uint64_t size = reader_->size();
  end_checked_ = true;
  const std::uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : size;
  const std::uint64_t target = base + static_cast<std::uint64_t>(offset);
  if (target > size) throw seek_refused(EINVAL, "entz: seek outside the archive");
  position_ = target;
  return static_cast<std::int64_t>(target);
}

void decoded::check_rest(std::uint64_t consumed, bool only_zeros) {
  while (!end_checked_ && position_ <= consumed + longest_tail) {
    const std::uint64_t used = std::max(consumed, last_offset_) - last_offset_;
    const auto unread = last_.subspan(std::min<std::uint64_t>(used, last_.size()));
    const auto is_zero = [](std::byte value) { return value == std::byte{0}; };
    if (only_zeros && !std::all_of(unread.begin(), unread.end(), is_zero)) return;
    read();
  }
}

bool decoded::start_random_access() {
  if (reader_ || !in_.can_seek()) return reader_.has_value();
  source compressed;
  try {
    compressed.size = static_cast<std::uint64_t>(in_.seek(0, SEEK_END));
  } catch (const seek_refused&) {
    return false;
  }
  compressed.read = [this](std::uint64_t offset, std::span<std::byte> out) {
    in_.read_at(offset, out);
  };
  reader_.emplace(std::move(compressed), settings_);
  return true;
}

std::span<const std::byte> decoded::stream_from_position() {
  for (;;) {
    const auto run = next_streamed();
    streamed_ += run.size();
    if (run.empty()) return run;
    if (streamed_ > position_) return run.last(streamed_ - position_);
  }
}

std::span<const std::byte> decoded::next_streamed() {
  for (;;) {
    const auto run = decoder_->read();
    if (!run.empty() || input_ended_) return run;
    if (compressed_.empty()) compressed_ = in_.read();
    input_ended_ = compressed_.empty();
    if (input_ended_) {
      decoder_->finish();
    } else {
      compressed_ = compressed_.subspan(decoder_->write(compressed_));
    }
  }
}

}  // namespace entz::libarchive
