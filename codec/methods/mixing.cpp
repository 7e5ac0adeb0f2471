// The mixing method: section headers and stored bytes, then one arithmetic code for all the rest.
// docs/methods/mixing.md explains it, and docs/format/mixing.md specifies it.
#include <algorithm>
#include <array>

#include "entropy/range_coder.hpp"
#include "methods/method.hpp"
#include "methods/mixing/addresses.hpp"
#include "methods/mixing/history.hpp"
#include "methods/mixing/model.hpp"
#include "methods/mixing/plan.hpp"
#include "methods/payload.hpp"

namespace entz::mixing {
namespace {

struct level_row {
  /// Shorter repeats are left to the model, which is slower and codes them in less.
  std::size_t least_copy;
  /// No less than any lower level's, or that would find repeats that this cannot see.
  std::size_t block_size;
};

constexpr int first_level = 7;
/// One for each strength.
constexpr std::array levels = {
    level_row{128, 8 << 20},
    level_row{512, 8 << 20},
    level_row{1024, 16 << 20},
};

/// A variant is a strength, plus this unless its x86 sections have a BCJ filter to undo.
constexpr unsigned without_bcj = 3;

unsigned strength_of(const options& settings) {
  return static_cast<unsigned>(std::max(settings.level - first_level, 0));
}

/// Returns work(the strength as a compile-time constant).
template <class Work>
auto with_strength(unsigned index, Work work) {
  static_assert(levels.size() == 3 && strengths.size() == 3);
  if (index == 0) return work(std::integral_constant<unsigned, 0>{});
  if (index == 1) return work(std::integral_constant<unsigned, 1>{});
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
  return {without_bcj + strength_of(settings), levels[strength_of(settings)].block_size};
}

std::size_t decode_memory(std::size_t size, unsigned variant) {
  return history_memory(size) + with_strength(variant % without_bcj, [&](auto known) {
           return model<known>::memory(size);
         });
}

std::size_t encode_memory(std::size_t size, const options& settings) {
  return plan_memory(size, levels[strength_of(settings)].least_copy) +
         decode_memory(size, plan(settings).variant);
}

// Returns the bytes written, or 0 if they leave no room to gain anything.
std::size_t put_sections(std::span<const section> sections, byte_view in, byte_span out) {
  std::size_t used = 0;
  section_format last;
  for (const section& each : sections) {
    std::array<std::uint8_t, max_header_size> buffer{};
    const byte_view header(buffer.data(), put_header(buffer.data(), each, last));
    const byte_view bytes = take_bytes(in, each.size);
    const bool stored = each.format.kind == section_kind::stored;
    for (const byte_view field : {header, stored ? bytes : byte_view{}}) {
      if (used + field.size() >= out.size()) return 0;
      std::ranges::copy(field, &out[used]);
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
      swap_byte_order({history + at, each.size}, each.format);
      predictions.code(sink, at, at + each.size, each.format);
      if (sink.coder.full()) break;
    }
    at += each.size;
  }
  return sink.coder.finish();
}

std::size_t encode(byte_view in, extent_list extents, byte_span out, const options& settings,
                   arena scratch) {
  const unsigned index = strength_of(settings);
  const auto sections = plan_sections(in, extents, levels[index].least_copy, scratch);
  const std::size_t used = put_sections(sections, in, out);
  std::size_t modelled = 0;
  for (const section& each : sections) modelled += each.modelled() ? each.size : 0;
  if (used == 0 || modelled == 0) return used;
  const std::size_t size =
      used + with_strength(index, [&](auto known) {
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
void rebuild(byte_view payload, unsigned variant, std::uint8_t* history, byte_span out,
             TakeModelled take_modelled) {
  take_sections(payload, out.size(), [&](const section& each, std::uint32_t at, byte_view stored) {
    if (each.format.kind == section_kind::copy) {
      copy_earlier(history + at, each);
      copy_earlier(&out[at], each);
      return;
    }
    std::ranges::copy(stored, history + at);
    if (each.modelled()) take_modelled(at, each);
    const byte_span bytes = out.subspan(at, each.size);
    std::copy_n(history + at, each.size, bytes.data());
    if (each.format.kind == section_kind::x86 && variant < without_bcj) {
      undo_bcj(bytes, at);
    } else {
      swap_byte_order(bytes, each.format);
    }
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
    rebuild(payload, variant, history, out, [](std::uint32_t, const section&) {});
    return;
  }
  reader source{range_decoder(code)};
  with_strength(variant % without_bcj, [&](auto known) {
    model<known> predictions(history, modelled, best_isa(), scratch);
    rebuild(payload, variant, history, out, [&](std::uint32_t at, const section& each) {
      predictions.code(source, at, at + each.size, each.format);
    });
  });
  source.coder.finish();
}

}  // namespace
}  // namespace entz::mixing

const entz::block_method entz::mixing_method = {
    mixing::without_bcj + mixing::levels.size(),
    mixing::plan,
    mixing::encode_memory,
    mixing::decode_memory,
    mixing::encode,
    mixing::decode,
};
