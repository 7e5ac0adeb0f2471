// Steps from header to header in input that can be read at any offset.
#pragma once

#include <entz/reader.hpp>

#include <exception>

#include "frame/record.hpp"

namespace entz {

/// Returns the part of `room` that it filled, which is less only where the input ends.
byte_view read_at(const source& input, std::uint64_t offset, byte_span room);

/// The offset of the first byte from `offset` on that is not zero, or the input's size.
std::uint64_t skip_zeros(const source& input, std::uint64_t offset);
/// The offset just past the last byte before `end` that is not zero, or 0.
std::uint64_t skip_zeros_back(const source& input, std::uint64_t end);

// These throw what the decoder would. A frame is known by `start`, the offset of its first byte.

void read_frame_header(const source& input, std::uint64_t start);
record read_header(const source& input, std::uint64_t offset);
/// The same, but for a block of parts it reads on to the closer.
record read_whole_header(const source& input, std::uint64_t offset);
/// Also requires that the record stands at `expected`, and that the input holds all of it.
record read_record(const source& input, std::uint64_t start, const position& expected);

/// Visits each block and end record of each frame in turn.
void walk_frames(const source& input,
                 const std::function<void(std::uint64_t start, const record&)>& visit);

/// Runs `action`. Returns null if it succeeds, and its error if it meets damaged, truncated or
/// foreign data. Any other failure passes through.
std::exception_ptr data_fault_in(const std::function<void()>& action);

}  // namespace entz
