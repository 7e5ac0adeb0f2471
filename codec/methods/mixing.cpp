// The mixing method: section headers and stored bytes, then one arithmetic code for all the rest.
// docs/format/mixing.md is its specification.
#include <algorithm>
#include <array>

#include "entropy/range_coder.hpp"
#include "methods/method.hpp"
#include "methods/mixing/bcj.hpp"
#include "methods/mixing/history.hpp"
#include "methods/mixing/model.hpp"
#include "methods/mixing/plan.hpp"
#include "methods/payload.hpp"

namespace entz::mixing {
namespace {

struct level_row {
  plan_limits limits;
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

  unsigned bit(unsigned value, unsigned p) {
    coder.put_bit(value, p);
    return value;
  }
};

struct reader {
  static constexpr bool encodes = false;
  range_decoder coder;

  unsigned bit(unsigned /*unknown*/, unsigned p) { return coder.take_bit(p); }
};

method_plan plan(const options& settings) {
  return {variant_of(settings), levels[variant_of(settings)].block_size};
}

std::size_t decode_memory(std::size_t size, unsigned variant) {
  return history_memory(size) +
         with_variant(variant, [&](auto known) { return model<known>::memory(size); });
}

std::size_t encode_memory(std::size_t size, const options& settings) {
  const unsigned variant = variant_of(settings);
  return plan_memory(size, levels[variant].limits) + decode_memory(size, variant);
}

// Returns the bytes written, or 0 if they leave no room to gain anything.
std::size_t put_sections(std::span<const section> sections, byte_view in, byte_span out) {
  std::size_t used = 0;
  section_format last;
  for (const section& each : sections) {
    std::array<std::uint8_t, max_header_size> buffer{};
    const byte_view header(buffer.data(), put_header(buffer.data(), each, last));
    const byte_view bytes = take_bytes(in, each.size);
    for (const byte_view field :
         {header, each.format.kind == section_kind::stored ? bytes : byte_view{}}) {
      if (used + field.size() >= out.size()) return 0;
      std::copy(field.begin(), field.end(), &out[used]);
      used += field.size();
    }
  }
  return used;
}

// Returns the code's size, which exceeds the room if it did not fit.
template <unsigned Strength>
std::size_t put_code(std::span<const section> sections, std::size_t modelled, byte_view in,
                     byte_span out, arena scratch) {
  std::uint8_t* const history = take_history(in.size(), scratch);
  model<Strength> predictions(history, modelled, best_isa(), scratch);
  writer sink{range_encoder(out)};
  std::uint32_t at = 0;
  for (const section& each : sections) {
    if (each.format.kind == section_kind::copy) {
      copy_earlier(history + at, each);
    } else {
      std::copy_n(&in[at], each.size, history + at);
    }
    if (each.modelled()) {
      const byte_span bytes(history + at, each.size);
      swap_byte_order(bytes, each.format.layout);
      if (each.format.kind == section_kind::x86) filter_x86(bytes, at, direction::apply);
      predictions.code(sink, at, at + each.size, each.format);
      if (sink.coder.full()) break;
    }
    at += each.size;
  }
  return sink.coder.finish();
}

std::size_t encode(byte_view in, extent_list /*extents*/, byte_span out, const options& settings,
                   arena scratch) {
  const unsigned variant = variant_of(settings);
  const std::span<const section> sections = plan_sections(in, levels[variant].limits, scratch);
  const std::size_t used = put_sections(sections, in, out);
  std::size_t modelled = 0;
  for (const section& each : sections) modelled += each.modelled() ? each.size : 0;
  if (used == 0 || modelled == 0) return used;
  const std::size_t size =
      used + with_variant(variant, [&](auto known) {
        return put_code<known>(sections, modelled, in, out.subspan(used), scratch);
      });
  return size < in.size() ? size : 0;
}

// Calls visit(section, its offset, its stored bytes) for each, and returns what follows them.
template <class Visit>
byte_view take_sections(byte_view payload, std::size_t block_size, Visit visit) {
  section_format last;
  for (std::uint32_t at = 0; at < block_size;) {
    const section each = take_header(payload, at, block_size, last);
    visit(each, at, take_bytes(payload, each.format.kind == section_kind::stored ? each.size : 0));
    at += each.size;
  }
  return payload;
}

// Fills in the history, and from it the output. Calls take_modelled(offset, section) as needed.
template <class TakeModelled>
void rebuild(byte_view payload, std::uint8_t* history, byte_span out, TakeModelled take_modelled) {
  take_sections(payload, out.size(), [&](const section& each, std::uint32_t at, byte_view stored) {
    if (each.format.kind == section_kind::copy) {
      copy_earlier(history + at, each);
      copy_earlier(&out[at], each);
      return;
    }
    std::copy(stored.begin(), stored.end(), history + at);
    if (each.modelled()) take_modelled(at, each);
    std::copy_n(history + at, each.size, &out[at]);
    const byte_span bytes = out.subspan(at, each.size);
    swap_byte_order(bytes, each.format.layout);
    if (each.format.kind == section_kind::x86) filter_x86(bytes, at, direction::undo);
  });
}

void decode(byte_view payload, byte_span out, unsigned variant, arena scratch) {
  std::size_t modelled = 0;
  const byte_view code = take_sections(payload, out.size(), [&](const section& each, auto, auto) {
    modelled += each.modelled() ? each.size : 0;
  });
  std::uint8_t* const history = take_history(out.size(), scratch);
  if (modelled == 0) {
    require_end(code);
    rebuild(payload, history, out, [](std::uint32_t, const section&) {});
    return;
  }
  reader source{range_decoder(code)};
  with_variant(variant, [&](auto known) {
    model<known> predictions(history, modelled, best_isa(), scratch);
    rebuild(payload, history, out, [&](std::uint32_t at, const section& each) {
      predictions.code(source, at, at + each.size, each.format);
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
