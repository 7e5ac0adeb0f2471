// "Sections" in docs/format/mixing.md.
#include "reference/decoder/arithmetic.hpp"
#include "reference/decoder/mixing_model.hpp"

namespace entz::reference {
namespace {

using mixing::i64;

i64 read_field(input& in, i64 least, i64 most) {
  const mixing::wide value = in.varint();
  must(value >= least && value <= most, "a section's fields must be in range");
  return static_cast<i64>(value);
}

content read_content(input& in, section_kind kind) {
  content holds{kind};
  if (kind == section_kind::records) holds.row = read_field(in, 1, 1 << 24);
  if (kind != section_kind::numbers) return holds;
  holds.shape = read_field(in, 0, 127);
  must(holds.shape >> 3 < 2 * holds.width(), "some nibble of a number must be modelled");
  holds.top_exponent = read_field(in, 0, holds.width() == 1 ? 0 : holds.width() == 8 ? 2047 : 255);
  holds.row = read_field(in, 1, 1 << 24);
  holds.plane = read_field(in, 1, 1 << 24);
  return holds;
}

void restore_addresses(std::span<std::byte> s, i64 offset, bool bcj) {
  const auto byte = [&](std::size_t i) { return std::to_integer<i64>(s[i]); };
  i64 before = 0;
  for (std::size_t i = 0; i + 5 <= s.size();) {
    const i64 b = byte(i++);
    const bool opcode = bcj ? before == 0x8B || before == 0x8D : before >> 4 == 8 || before == 0xFF;
    const bool found = b == 0xE8 || (opcode && (b & 0xC7) == 5);
    before = b;
    if (!found) continue;
    if (byte(i + 3) < 8 || byte(i + 3) >= 0xF8) {
      const i64 target = byte(i + 3) << 24 | byte(i) << 16 | byte(i + 1) << 8 | byte(i + 2);
      const mixing::wide address =
          mixing::signed_in(target - (bcj ? offset + static_cast<i64>(i) : 0), 28);
      for (unsigned j = 0; j < 4; ++j) s[i + j] = static_cast<std::byte>(address >> (8 * j));
    }
    i += 4;
  }
}

void decode_modelled(mixing::model& model, const mixing_section& section, bool bcj, bytes& out) {
  const content& holds = section.holds;
  const i64 offset = model.past.at();
  while (model.past.at() < offset + section.size) {
    if (holds.kind == section_kind::numbers) {
      model.decode_number(holds);
    } else {
      model.decode_byte(holds);
    }
    out.insert(out.end(), model.past.known.end() - holds.width(), model.past.known.end());
    if ((holds.shape & 4) != 0) std::reverse(out.end() - holds.width(), out.end());
  }
  if (holds.kind == section_kind::x86)
    restore_addresses({out.begin() + offset, out.end()}, offset, bcj);
}

}  // namespace

std::vector<mixing_section> read_section_list(input& in, std::size_t size) {
  std::vector<mixing_section> sections;
  content latest;
  for (std::size_t offset = 0; offset < size;) {
    const std::uint64_t opening = in.varint();
    const std::size_t length = opening / 8 + 1;
    must(length <= size - offset, "a section must end within its block");
    mixing_section section{static_cast<i64>(length)};
    const auto kind = static_cast<section_kind>(opening % 8);
    if (kind == section_kind::stored) {
      section.stored_bytes = in.take(length);
    } else if (kind == section_kind::copy) {
      section.distance = read_field(in, 1, static_cast<i64>(offset));
    } else {
      if (kind != section_kind::again) latest = read_content(in, kind);
      section.holds = latest;
      must(section.size % latest.width() == 0, "a section must hold whole numbers");
    }
    sections.push_back(section);
    offset += length;
  }
  return sections;
}

bytes run_mixing_model(const std::vector<mixing_section>& sections, unsigned variant,
                       const bit_source& next_bit) {
  i64 size = 0;
  for (const mixing_section& section : sections) size += section.modelled() ? section.size : 0;
  mixing::model model(size, variant % 3, next_bit);
  bytes out;
  for (const mixing_section& section : sections) {
    if (section.modelled()) {
      decode_modelled(model, section, variant < 3, out);
      continue;
    }
    for (bytes* const to : {&model.past.known, &out}) {
      to->insert(to->end(), section.stored_bytes.begin(), section.stored_bytes.end());
      for (i64 i = 0; i < section.size && section.distance != 0; ++i)
        to->push_back(*(to->end() - section.distance));
    }
  }
  return out;
}

bytes read_mixing(input in, std::size_t size, unsigned variant) {
  const std::vector<mixing_section> sections = read_section_list(in, size);
  if (std::ranges::none_of(sections, &mixing_section::modelled)) {
    must(in.rest().empty(), "a payload with nothing modelled must end with its list");
    return run_mixing_model(sections, variant, {});
  }
  range_code code(in.rest());
  bytes out = run_mixing_model(sections, variant, [&](unsigned one) { return code.bit(one); });
  code.finish();
  return out;
}

}  // namespace entz::reference
