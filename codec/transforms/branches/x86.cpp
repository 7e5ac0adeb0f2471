#include "transforms/branches/x86.hpp"

#include "transforms/branches/search.hpp"

namespace entz::x86 {
namespace {

struct machine {
  static constexpr std::size_t unit = 1;

  /// Whether a field is near, and not the zero or small value that data and unlinked code hold.
  static bool is_displacement(const std::uint8_t* field) {
    return (static_cast<std::uint8_t>(field[3] + 8) < 16) & ((field[1] | field[2]) != 0);
  }

  static bool is_site(const std::uint8_t* at) {
    return ((at[0] == call) & is_displacement(at + 1)) |
           (is_operand(at[0], at[1]) & is_displacement(at + 2));
  }

  static std::size_t phase(const std::uint8_t* cell) {
    // Code averages about six sites in a cell, and noise a tenth of one.
    constexpr std::uint8_t least_sites = 3;
    std::uint8_t sites = 0;
    for (std::size_t at = 0; at < branches::cell_size; ++at)
      sites = static_cast<std::uint8_t>(sites + is_site(cell + at));
    return sites >= least_sites ? 0 : branches::not_code;
  }

  static void count(byte_view window, std::size_t address, branches::target_tally& tally) {
    // Marking the opcodes first lets the compiler and memchr() use vectors. Sites that overlap are
    // too few to matter here.
    std::array<std::uint8_t, branches::window_size> marks;
    const std::size_t count = window.size() - std::min(window.size(), 1 + field_size);
    for (std::size_t at = 0; at < count; ++at)
      marks[at] =
          static_cast<std::uint8_t>((window[at] == call) | is_operand(window[at], window[at + 1]));
    for (std::size_t at = 0;
         const void* const next = std::memchr(marks.data() + at, 1, count - at);) {
      at = static_cast<std::size_t>(static_cast<const std::uint8_t*>(next) - marks.data()) + 1;
      const std::size_t field = window[at - 1] == call ? at : at + 1;
      const auto value = load<std::uint32_t>(&window[field]);
      if (wrap(value) == value)
        tally.add(value, value + static_cast<std::uint32_t>(address + field));
    }
  }
};

region find(byte_view bytes, arena /*scratch*/) {
  return run_tuned([&] { return branches::code_search<machine>(bytes).first_region(); });
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t /*parameter*/,
           stream_writer& /*streams*/, arena /*scratch*/) {
  filter(bytes, 1, best_isa());
  return true;
}

void undo(byte_span bytes, std::size_t /*position*/, byte_view& /*streams*/, arena /*scratch*/) {
  filter(bytes, -1U, best_isa());
}

}  // namespace

void filter(byte_span code, std::uint32_t sign, [[maybe_unused]] isa family) {
  std::size_t from = 0;
#if defined(__x86_64__)
  if (family == isa::avx512) from = filter_avx512(code, sign);
  if (family == isa::avx2) from = filter_avx2(code, sign);
#endif
#if defined(__x86_64__) || defined(__aarch64__)
  if (family == isa::vector128) from = filter_vector128(code, sign);
#endif
  scan(code, from, [&](std::size_t field) { convert(code.data(), field, sign); });
}

}  // namespace entz::x86

namespace entz {

extern const transform x86_transform = {no_scratch, no_scratch, x86::find, x86::apply, x86::undo};

}  // namespace entz
