// Makes sure that an archiver reading our pipe learns of a cut or damaged stream.
//
// tar stops at its end marker and forgives SIGPIPE, so given the marker it would never hear of a
// fault that follows. And when libarchive leaves early it closes our input before our output, so
// a sound stream looks cut. Both are settled by keeping back the tail of an archive: its last byte
// that is not zero, and the zeros after it, which include the marker and any padding.
//
// - A reader that wants the whole archive has to wait until the input has been checked to its end.
// - If the input ends early, a reader that is still there takes the tail, and one that is leaving
//   does not. What it does decides the status, however long it takes to do it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "output.hpp"

namespace entz::program {

/// Passes decoded data to an output. Only an archive on its way into a pipe has its tail kept
/// back: other data may be a live stream, whose reader waits for the last byte.
class archive_tail {
 public:
  explicit archive_tail(output& out) : out_(out) {}

  void write(std::span<const std::byte> data);
  /// Writes the tail, once the input has proved sound.
  void release();
  /// Writes the tail before an error is reported, which a reader that leaves must not prevent.
  /// `may_be_leaving` is for a pipe that ended early, as the reader could have closed it; if the
  /// reader does leave, the process dies of SIGPIPE.
  void release_before_error(bool may_be_leaving);

 private:
  output& out_;
  /// Decided by the first data.
  std::optional<bool> keeps_back_;
  /// The tail is this byte, then `zeros_` zeros.
  std::optional<std::byte> first_;
  std::uint64_t zeros_ = 0;
};

}  // namespace entz::program
