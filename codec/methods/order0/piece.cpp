#include "methods/order0/piece.hpp"

namespace entz {
namespace {

/// A piece of one plane is just its segment. Otherwise it opens with this plus the stride.
constexpr unsigned planes_mark = 0x80;

/// Planes a power of two apart would compete for the same cache sets.
constexpr std::size_t plane_pitch(std::size_t size, unsigned stride) {
  return whole_steps(size / stride + 1) + 3 * kernel_step;
}

constexpr std::size_t planes_room(std::size_t size) { return size + max_stride * 5 * kernel_step; }

constexpr std::size_t plane_size(std::size_t size, unsigned stride, unsigned plane) {
  return (size + stride - 1 - plane) / stride;
}

/// Calls `work` with the stride as a constant, which lets the compiler vectorise its loops.
template <class Work>
void with_stride(unsigned stride, Work work) {
  run_tuned([=] {
    if (stride == 1) work(std::integral_constant<unsigned, 1>{});
    if (stride == 2) work(std::integral_constant<unsigned, 2>{});
    if (stride == 4) work(std::integral_constant<unsigned, 4>{});
    if (stride == 8) work(std::integral_constant<unsigned, 8>{});
  });
}

/// The planes never overlap each other or `bytes`, which a compiler cannot prove for eight.
#if defined(__clang__)
#define ENTZ_NO_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#define ENTZ_NO_OVERLAP _Pragma("GCC ivdep")
#endif

template <unsigned Stride>
void deal(byte_view bytes, std::uint8_t* planes, std::size_t pitch) {
  const std::size_t rows = bytes.size() / Stride;
  ENTZ_NO_OVERLAP
  for (std::size_t row = 0; row < rows; ++row) {
    for (unsigned plane = 0; plane < Stride; ++plane)
      planes[plane * pitch + row] = bytes[row * Stride + plane];
  }
  for (std::size_t i = rows * Stride; i < bytes.size(); ++i)
    planes[i % Stride * pitch + rows] = bytes[i];
}

template <unsigned Stride>
void interleave(std::array<const std::uint8_t*, max_stride> planes, byte_span bytes) {
  const std::size_t rows = bytes.size() / Stride;
  ENTZ_NO_OVERLAP
  for (std::size_t row = 0; row < rows; ++row) {
    for (unsigned plane = 0; plane < Stride; ++plane)
      bytes[row * Stride + plane] = planes[plane][row];
  }
  for (std::size_t i = rows * Stride; i < bytes.size(); ++i) bytes[i] = planes[i % Stride][rows];
}

/// Puts the differences a step below `plane`, where they overwrite only what has been read.
std::uint8_t* take_differences(std::uint8_t* plane, std::size_t size) {
  std::uint8_t* const out = plane - kernel_step;
  plane[-1] = 0;
  run_tuned([=] {
    for (std::size_t i = 0; i < size; ++i)
      out[i] = static_cast<std::uint8_t>(plane[i] - (plane - 1)[i]);
  });
  return out;
}

}  // namespace

std::size_t piece_encode_memory(std::size_t size) {
  return arena::footprint(planes_room(size)) + segment_encode_memory(size);
}

std::size_t piece_decode_memory(std::size_t size) {
  return arena::footprint(planes_room(size)) + segment_decode_memory(size);
}

std::uint8_t* write_piece(byte_view bytes, const plane_choice& choice, code_kind code,
                          std::uint8_t* out, arena scratch) {
  if (choice.plain()) return write_segment(bytes, false, code, out, scratch);
  std::uint8_t* const planes = scratch.take(planes_room(bytes.size())) + kernel_step;
  const std::size_t pitch = plane_pitch(bytes.size(), choice.stride);
  with_stride(choice.stride, [=](auto stride) { deal<stride>(bytes, planes, pitch); });
  if (choice.stride > 1) *out++ = static_cast<std::uint8_t>(planes_mark + choice.stride);
  for (unsigned index = 0; index < choice.stride; ++index) {
    const std::size_t size = plane_size(bytes.size(), choice.stride, index);
    const bool differences = (choice.differences >> index & 1) != 0;
    std::uint8_t* plane = planes + index * pitch;
    if (differences) plane = take_differences(plane, size);
    out = write_segment({plane, size}, differences, code, out, scratch);
  }
  return out;
}

void take_piece(byte_view& in, byte_span out, byte_view& cold, arena scratch) {
  if (out.empty()) return;
  if (in.empty() || in[0] < planes_mark) return take_segment_into(in, out, cold, scratch);
  const unsigned stride = take_byte(in) - planes_mark;
  if (stride != 2 && stride != 4 && stride != 8) throw_corrupt("a piece has an unknown stride");
  std::uint8_t* const buffer = scratch.take(planes_room(out.size()));
  std::array<const std::uint8_t*, max_stride> planes{};
  for (unsigned index = 0; index < stride; ++index) {
    const byte_span plane(buffer + index * plane_pitch(out.size(), stride),
                          plane_size(out.size(), stride, index));
    planes[index] = take_segment(in, plane, cold, scratch);
  }
  with_stride(stride, [=](auto fixed) { interleave<fixed>(planes, out); });
}

}  // namespace entz
