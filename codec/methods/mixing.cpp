// The mixing method: segment headers and stored bytes, then one arithmetic code for all the rest.
// docs/format/mixing.md is its specification.
#include <algorithm>
#include <array>
#include <optional>

#include "entropy/range_coder.hpp"
#include "methods/method.hpp"
#include "methods/mixing/filter.hpp"
#include "methods/mixing/model.hpp"
#include "methods/mixing/plan.hpp"

namespace entz::mixing {
namespace {

struct level_row {
  strength power;
  effort care;
  std::size_t block_size;
};

constexpr int first_level = 7;
constexpr std::array levels = {
    level_row{{few_inputs, 1, 1, 18}, {128, 4 << 10}, 4 << 20},
    level_row{{7, 2, 2, 20}, {256, 32 << 10}, 8 << 20},
    level_row{{max_inputs, 3, 2, 22}, {512, 128 << 10}, 16 << 20},
};

unsigned variant_of(const options& settings) {
  return static_cast<unsigned>(std::max(settings.level - first_level, 0));
}

struct writer {
  static constexpr bool encodes = true;
  range_encoder coder;

  unsigned bit(unsigned value, unsigned one) {
    coder.put_bit(value, one);
    return value;
  }
};

struct reader {
  static constexpr bool encodes = false;
  range_decoder coder;

  unsigned bit(unsigned /*unknown*/, unsigned one) { return coder.take_bit(one); }
};

// The history is the block as the model sees it: with each modelled segment filtered.
std::uint8_t* take_history(std::size_t size, arena& scratch) {
  return std::fill_n(scratch.take(history_margin + size), history_margin, 0);
}

// Source and target may overlap, in which case the bytes repeat.
void copy_earlier(std::uint8_t* to, const segment& part) {
  const std::uint8_t* const from = to - part.distance;
  for (const std::uint8_t* const end = to + part.size; to != end;) {
    to = std::copy_n(from, std::min(to - from, end - to), to);
  }
}

method_plan plan(const options& settings) {
  return {variant_of(settings), levels[variant_of(settings)].block_size};
}

std::size_t decode_memory(std::size_t size, unsigned variant) {
  return arena::footprint(history_margin + size) + model::memory(size, levels[variant].power);
}

std::size_t encode_memory(std::size_t size, const options& settings) {
  const unsigned variant = variant_of(settings);
  return plan_memory(size, levels[variant].care) + decode_memory(size, variant);
}

// Returns the bytes written, or 0 if they leave no room to gain anything.
std::size_t put_segments(std::span<const segment> parts, byte_view in, byte_span out) {
  std::size_t used = 0;
  layout last;
  for (const segment& part : parts) {
    std::array<std::uint8_t, max_header_size> buffer{};
    const byte_view header(buffer.data(), put_header(buffer.data(), part, last));
    const byte_view bytes = take_bytes(in, part.size);
    for (const byte_view field : {header, part.layout.kind == kind::stored ? bytes : byte_view{}}) {
      if (used + field.size() >= out.size()) return 0;
      std::ranges::copy(field, &out[used]);
      used += field.size();
    }
  }
  return used;
}

std::size_t encode(byte_view in, byte_span out, const options& settings, arena scratch) {
  const level_row& level = levels[variant_of(settings)];
  const std::span<const segment> parts = plan_segments(in, level.care, scratch);
  const std::size_t used = put_segments(parts, in, out);
  std::size_t modelled = 0;
  for (const segment& part : parts) modelled += part.modelled() ? part.size : 0;
  if (used == 0 || modelled == 0) return used;

  std::uint8_t* const history = take_history(in.size(), scratch);
  model predictions(history, modelled, level.power, best_isa(), scratch);
  writer sink{range_encoder(out.subspan(used))};
  std::uint32_t at = 0;
  for (const segment& part : parts) {
    if (part.layout.kind == kind::copy) {
      copy_earlier(history + at, part);
    } else {
      std::copy_n(&in[at], part.size, history + at);
    }
    if (part.modelled()) {
      filter({history + at, part.size}, at, part.layout, direction::apply);
      predictions.code(sink, at, at + part.size, part.layout);
      if (sink.coder.full()) return 0;
    }
    at += part.size;
  }
  const std::size_t size = used + sink.coder.finish();
  return size < in.size() ? size : 0;
}

// Calls visit(segment, its offset, its stored bytes) for each, and returns what follows them.
template <class Visit>
byte_view take_segments(byte_view payload, std::size_t block_size, Visit visit) {
  layout last;
  for (std::uint32_t at = 0; at < block_size;) {
    const segment part = take_header(payload, at, block_size, last);
    visit(part, at, take_bytes(payload, part.layout.kind == kind::stored ? part.size : 0));
    at += part.size;
  }
  return payload;
}

void decode(byte_view payload, byte_span out, unsigned variant, arena scratch) {
  std::size_t modelled = 0;
  const byte_view code = take_segments(payload, out.size(), [&](const segment& part, auto, auto) {
    modelled += part.modelled() ? part.size : 0;
  });
  // With nothing modelled, the model is a token.
  if (modelled == 0 && !code.empty()) throw_corrupt("unused bytes follow the last segment");
  std::optional<reader> source;
  if (modelled != 0) source.emplace(reader{range_decoder(code)});
  std::uint8_t* const history = take_history(out.size(), scratch);
  model predictions(history, std::max<std::size_t>(modelled, 1), levels[variant].power, best_isa(),
                    scratch);

  take_segments(payload, out.size(), [&](const segment& part, std::uint32_t at, byte_view stored) {
    if (part.layout.kind == kind::copy) {
      copy_earlier(history + at, part);
      copy_earlier(&out[at], part);
      return;
    }
    std::ranges::copy(stored, history + at);
    if (source && part.modelled()) predictions.code(*source, at, at + part.size, part.layout);
    std::copy_n(history + at, part.size, &out[at]);
    filter(out.subspan(at, part.size), at, part.layout, direction::undo);
  });
  if (source) source->coder.finish();
}

}  // namespace
}  // namespace entz::mixing

const entz::block_method entz::mixing_method = {
    mixing::levels.size(), mixing::plan,   mixing::encode_memory,
    mixing::decode_memory, mixing::encode, mixing::decode,
};
