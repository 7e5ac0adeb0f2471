// The mixing method: segment headers and stored bytes, then one arithmetic code for all the rest.
// docs/format/mixing.md is its specification.
#include <algorithm>
#include <array>

#include "entropy/range_coder.hpp"
#include "methods/method.hpp"
#include "methods/mixing/filter.hpp"
#include "methods/mixing/model.hpp"
#include "methods/mixing/plan.hpp"
#include "methods/payload.hpp"

namespace entz::mixing {
namespace {

struct level_row {
  effort care;
  std::size_t block_size;
};

constexpr int first_level = 7;
constexpr std::array levels = {
    level_row{{128, 4 << 10}, 4 << 20},
    level_row{{256, 32 << 10}, 8 << 20},
    level_row{{512, 128 << 10}, 16 << 20},
};

unsigned variant_of(const options& settings) {
  return static_cast<unsigned>(std::max(settings.level - first_level, 0));
}

/// Returns work(the variant as a compile-time constant).
template <class Work>
auto with_variant(unsigned variant, Work work) {
  static_assert(levels.size() == 3 && strengths.size() == 3);
  if (variant == 0) return work(std::integral_constant<unsigned, 0>{});
  if (variant == 1) return work(std::integral_constant<unsigned, 1>{});
  return work(std::integral_constant<unsigned, 2>{});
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
  return arena::footprint(history_margin + size) +
         with_variant(variant, [&](auto known) { return model<known>::memory(size); });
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

// Returns the code's size, which exceeds the room if it did not fit.
template <unsigned Variant>
std::size_t put_code(std::span<const segment> parts, std::size_t modelled, byte_view in,
                     byte_span out, arena scratch) {
  std::uint8_t* const history = take_history(in.size(), scratch);
  model<Variant> predictions(history, modelled, best_isa(), scratch);
  writer sink{range_encoder(out)};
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
      if (sink.coder.full()) break;
    }
    at += part.size;
  }
  return sink.coder.finish();
}

std::size_t encode(byte_view in, extent_list /*extents*/, byte_span out, const options& settings,
                   arena scratch) {
  const unsigned variant = variant_of(settings);
  const std::span<const segment> parts = plan_segments(in, levels[variant].care, scratch);
  const std::size_t used = put_segments(parts, in, out);
  std::size_t modelled = 0;
  for (const segment& part : parts) modelled += part.modelled() ? part.size : 0;
  if (used == 0 || modelled == 0) return used;
  const std::size_t size =
      used + with_variant(variant, [&](auto known) {
        return put_code<known>(parts, modelled, in, out.subspan(used), scratch);
      });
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

// Fills in the history, and from it the output. Calls take_modelled(offset, segment) for its part.
template <class TakeModelled>
void rebuild(byte_view payload, std::uint8_t* history, byte_span out, TakeModelled take_modelled) {
  take_segments(payload, out.size(), [&](const segment& part, std::uint32_t at, byte_view stored) {
    if (part.layout.kind == kind::copy) {
      copy_earlier(history + at, part);
      copy_earlier(&out[at], part);
      return;
    }
    std::ranges::copy(stored, history + at);
    if (part.modelled()) take_modelled(at, part);
    std::copy_n(history + at, part.size, &out[at]);
    filter(out.subspan(at, part.size), at, part.layout, direction::undo);
  });
}

void decode(byte_view payload, byte_span out, unsigned variant, arena scratch) {
  std::size_t modelled = 0;
  const byte_view code = take_segments(payload, out.size(), [&](const segment& part, auto, auto) {
    modelled += part.modelled() ? part.size : 0;
  });
  std::uint8_t* const history = take_history(out.size(), scratch);
  if (modelled == 0) {
    require_end(code);
    rebuild(payload, history, out, [](std::uint32_t, const segment&) {});
    return;
  }
  reader source{range_decoder(code)};
  with_variant(variant, [&](auto known) {
    model<known> predictions(history, modelled, best_isa(), scratch);
    rebuild(payload, history, out, [&](std::uint32_t at, const segment& part) {
      predictions.code(source, at, at + part.size, part.layout);
    });
  });
  source.coder.finish();
}

}  // namespace
}  // namespace entz::mixing

const entz::block_method entz::mixing_method = {
    mixing::levels.size(), mixing::plan,   mixing::encode_memory,
    mixing::decode_memory, mixing::encode, mixing::decode,
};
