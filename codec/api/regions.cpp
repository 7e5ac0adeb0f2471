// The public account of what the encoder finds in data.
#include <entz/regions.hpp>

#include <optional>

#include "api/options.hpp"
#include "base/buffer.hpp"
#include "frame/frame_encoder.hpp"
#include "transforms/planner.hpp"

namespace entz {
namespace {

void describe_block(byte_view block, std::uint64_t offset, byte_span spare, const options& settings,
                    arena scratch, std::vector<region_info>& found) {
  const block_plan plan = plan_block(block, spare, settings, scratch);
  const auto gain_of = [&](byte_view bytes,
                           const block_plan& alone) -> std::optional<std::int64_t> {
    std::memcpy(spare.data(), bytes.data(), bytes.size());
    const trial sizes = run_trial(spare.first(bytes.size()), alone, settings, scratch);
    if (sizes.transformed == 0) return std::nullopt;
    return static_cast<std::int64_t>(sizes.plain) - static_cast<std::int64_t>(sizes.transformed);
  };
  if (plan.headers) {
    if (const auto saved = gain_of(block, {true, {}}))
      found.push_back({header_row().name, offset, block.size(), 0, 0, *saved});
  }
  for (const claimed_region& each : plan.regions) {
    claimed_region alone = each;
    alone.start = 0;
    const auto saved = gain_of(block.subspan(each.start, each.size), {false, {&alone, 1}});
    if (!saved) continue;
    const region_kind kind = each.row->name;
    found.push_back({kind, offset + each.start, each.size, stride_of(each),
                     static_cast<char>(kind == region_kind::columns ? each.parameter : 0), *saved});
  }
}

}  // namespace

std::vector<region_info> find_regions(std::span<const std::byte> data, const options& settings) {
  const options settled = settle(known(settings));
  buffer spare;
  buffer scratch;
  std::vector<region_info> found;
  for (byte_view rest(reinterpret_cast<const std::uint8_t*>(data.data()), data.size());
       !rest.empty();) {
    const std::uint64_t offset = data.size() - rest.size();
    const byte_view block = take_up_to(rest, settled.block_size);
    describe_block(block, offset, spare.first(block.size()), settled,
                   arena(scratch.first(planned_memory(block.size(), settled))), found);
  }
  return found;
}

}  // namespace entz
