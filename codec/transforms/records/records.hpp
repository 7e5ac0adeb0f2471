// Tables of fixed-size rows, coded by field: structs, counters, audio samples and pixels.
#pragma once

#include "transforms/records/layout.hpp"
#include "transforms/transform.hpp"

namespace entz {

/// Its parameter is the stride.
extern const transform records_transform;

namespace records {

/// Moves the rows of `bytes`, of which there is at least one, into streams, whether that gains or
/// not. Returns false if the streams would not fit.
bool move_to_streams(byte_span bytes, const layout& form, stream_writer& streams, arena scratch);

}  // namespace records
}  // namespace entz
