// The one decoding state machine. entz::decoder describes how it is driven.
#pragma once

#include "frame/block_pool.hpp"
#include "frame/index.hpp"
#include "frame/live/parts.hpp"

namespace entz {

class frame_decoder {
 public:
  explicit frame_decoder(const decode_options& settings) : settings_(settings) {}

  /// For a whole input in one call: the input outlives the decoder and is never copied, and the
  /// output is made in `out`.
  void work_in_place(byte_span out) { destination_ = out; }

  std::size_t write(byte_view in);
  byte_view read();
  [[nodiscard]] std::size_t wanted() const;
  void flush();
  void finish();
  void reset();

 private:
  enum class stage { frame_start, lead, header, payload, opener, prefix, part, closer, end };

  struct progress {
    stage now = stage::frame_start;
    /// The current stage's offset in the input, its size and how much of it has come.
    std::uint64_t offset = 0;
    std::size_t size = frame_header.size();
    std::size_t got = 0;
    std::uint64_t decoded = 0;
    bool finished = false;
    /// Waits here until the blocks before it have been given.
    std::exception_ptr failure;
    frame_ledger ledger;
    /// The latest window that this frame stated, and where the last block that read() took stood.
    std::uint64_t window = 0;
    std::uint64_t given_offset = 0;
    /// Where the latest prefix stood.
    std::uint64_t part_offset = 0;
    /// The verified parts that read() has yet to give.
    byte_view parts;
  };

  void expect(stage next, std::size_t size);
  void skip_padding(byte_view& in);
  void take_header(byte_view& in);
  void begin_record();
  void count_output(std::size_t size);
  [[nodiscard]] byte_span last_of_destination(std::size_t size) const;
  bool find_room();
  bool drop_pool();
  std::optional<byte_view> gather(byte_view& in, bool may_borrow, auto room);
  void take_payload(byte_view& in);
  bool open_parts();
  void take_prefix(byte_view& in);
  void take_part(byte_view& in);
  byte_view expand(job& block);
  void take_end(byte_view& in);
  void fail();

  decode_options settings_;
  std::optional<byte_span> destination_;
  progress at_;
  header_bytes header_bytes_{};
  record header_;
  footprint need_;
  std::vector<std::uint8_t> end_;
  /// The most that the pool's buffers can have grown to.
  footprint held_;
  repeats::expander expander_;
  buffer parts_store_, part_store_;
  std::optional<live::part_reader> parts_;
  std::optional<block_pool> pool_;
};

}  // namespace entz
