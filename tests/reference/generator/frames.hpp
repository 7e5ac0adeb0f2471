// Writes a frame block by block, with far repeats and parts among them.
#pragma once

#include <functional>

#include "reference/decoder/repeats.hpp"
#include "reference/generator/writers.hpp"

namespace entz::reference {

class frame_writer {
 public:
  explicit frame_writer(unsigned version);

  [[nodiscard]] const position& next() const { return next_; }

  /// Writes a header at next(), and returns its seal.
  std::uint64_t put_header(const header& record);
  /// Ends the block whose header was the last put.
  void put_payload(const bytes& payload, const bytes& data, std::uint64_t seal);
  void put_block(const block& plain);
  sample_file finish();

 private:
  output out_;
  bytes data_;
  std::vector<position> places_;
  position next_;
};

/// May change a list, a table or a code just before its check is taken.
using tamperer = std::function<void(bytes&)>;

/// `size` is roughly the most that it keeps or copies.
void put_repeats(generator& maker, frame_writer& frame, repeat_window& window, std::size_t size,
                 const tamperer& tamper);
void put_parts(generator& maker, frame_writer& frame, std::size_t size, const tamperer& tamper);

/// A frame of `count` blocks, most of them of this kind.
sample_file linked_frame(
    generator& maker, unsigned kind, std::size_t count, std::size_t size,
    const tamperer& tamper = [](bytes&) {});

}  // namespace entz::reference
