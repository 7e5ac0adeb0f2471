// Runs each vector kernel beside its portable twin, on heap buffers exactly as large as the
// kernel's contract allows, so that ASan sees any further reach.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "entropy/kernels/kernels.hpp"
#include "methods/lz/lane_mask.hpp"
#include "methods/lz/offsets.hpp"

namespace entz::test {

using row = std::vector<std::uint8_t>;

/// What each kernel of `family` makes of `data`, whose size is a multiple of kernel_step, and of
/// `knob`, which sets its other arguments.
inline std::vector<std::pair<std::string, row>> kernel_results(isa family, const row& data,
                                                               unsigned knob) {
  const huffman_kernels& kernels = kernels_for(family);
  const std::size_t count = data.size();
  const auto padded = [&](std::size_t size) {
    row copy(size + kernel_step, 0xA5);
    std::copy_n(data.begin(), std::min(size, count), copy.begin());
    return copy;
  };
  std::vector<std::pair<std::string, row>> results;
  const auto note = [&](const char* name, const void* start, std::size_t size) {
    const auto* const first = static_cast<const std::uint8_t*>(start);
    results.emplace_back(name, row(first, first + size));
  };
  byte_map map;
  for (unsigned i = 0; i < 256; ++i)
    map[i] = static_cast<std::uint8_t>((i * (2 * knob + 1) >> 1) * (i % 3));
  row out(count);

  byte_counts counts{};
  kernels.count_rare(data.data(), count, map, counts);
  note("count_rare", counts.data(), sizeof counts);
  kernels.translate(data.data(), count, map, count > 0 ? std::ranges::max(data) : 0, out.data());
  note("translate", out.data(), count);
  kernels.accumulate(data.data(), count, out.data());
  note("accumulate", out.data(), count);

  row left = padded(count);
  row right(count + kernel_step);
  row bitmap(count / 8);
  const auto pivot = static_cast<std::uint8_t>(1 + knob % 255);
  const std::size_t moved =
      kernels.partition(left.data(), count, pivot, right.data(), bitmap.data());
  note("partition, left", left.data(), count - moved);
  note("partition, right", right.data(), moved);
  note("partition, bitmap", bitmap.data(), bitmap.size());

  const row bits = padded(count / 8);
  const std::size_t ones = kernels.count_ones(bits.data(), count);
  note("count_ones", &ones, sizeof ones);
  kernels.merge(bits.data(), count, padded(count - ones).data(), padded(ones).data(), out.data(),
                0);
  note("merge", out.data(), count);

  const unsigned width = 1 + knob % max_field_width;
  const auto base = static_cast<std::uint8_t>(knob % 192);
  row ranks = padded(count);
  for (std::uint8_t& rank : ranks) rank = static_cast<std::uint8_t>(base + rank % (1U << width));
  row fields = padded(count / 8 * width);
  kernels.unpack(fields.data(), count, row(&map[base], &map[base] + 64).data(), width, out.data());
  note("unpack", out.data(), count);
  kernels.pack(ranks.data(), count, base, width, fields.data());
  note("pack", fields.data(), count / 8 * width);

  row codes = data;
  for (std::uint8_t& code : codes) code %= lz::offset_codes;
  std::vector<std::uint32_t> offsets(lz::repeat_offsets + count, 1);
  const std::size_t used = lz::decode_offsets(codes, padded(count * (knob % 4)),
                                              offsets.data() + lz::repeat_offsets, family);
  note("decode_offsets, bits", &used, sizeof used);
  note("decode_offsets", offsets.data(), offsets.size() * sizeof offsets[0]);

  const auto lane_mask = family == isa::portable ? lz::portable_lane_mask : lz::lane_mask;
  const std::uint32_t* const words = &offsets[count];
  const unsigned mask = lane_mask(words, words[knob % lz::mask_lanes], knob % 2 == 0 ? ~0U : knob);
  note("lane_mask", &mask, sizeof mask);
  return results;
}

/// The first kernel of the families `first` to `last` that differs from its twin; empty if none
/// does.
inline std::string differing_kernel(row data, unsigned knob, isa first = isa::vector128,
                                    isa last = best_isa()) {
  data = row(data.begin(), data.end() - static_cast<std::ptrdiff_t>(data.size() % kernel_step));
  const auto expected = kernel_results(isa::portable, data, knob);
  for (int family = static_cast<int>(first); family <= static_cast<int>(last); ++family) {
    const auto found = kernel_results(static_cast<isa>(family), data, knob);
    const auto differs = std::ranges::mismatch(found, expected).in1;
    if (differs != found.end()) return differs->first + " of family " + std::to_string(family);
  }
  return "";
}

}  // namespace entz::test
