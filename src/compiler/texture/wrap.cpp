#include "compiler/texture/wrap.h"

#include "compiler/texture/descriptor.h"

namespace scoria::texture {
namespace {

using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;

constexpr uint32_t kSubTexels = 1U << kSubTexelBits;
// Far outside any image, and still an integer of 32 bits with its fraction.
constexpr float kFarTexels = 1 << 22;

bool repeats(const Axis& axis) { return axis.mode == VK_SAMPLER_ADDRESS_MODE_REPEAT; }
bool mirrors(const Axis& axis) { return axis.mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT; }
bool is_always(const Bool& condition) { return condition.same_as(Bool(true)); }

F32 texels_per_unit(const Axis& axis, const U32& size) { return axis.is_unnormalized ? F32(1) : I32(size).to<F32>(); }

// Removes whole repeats before the coordinate is scaled to texels, so that large coordinates keep their precision.
F32 first_period(const Axis& axis) {
  const F32& coordinate = axis.coordinate;
  if (repeats(axis)) return coordinate - floor(coordinate);
  if (mirrors(axis)) return fma(floor(coordinate * 0.5F), F32(-2), coordinate);
  return coordinate;
}

// In sub-texels from the centre of texel 0.
F32 position_of(const F32& coordinate, const F32& texels, const Bool& is_linear) {
  const F32 linear = fma(coordinate, texels * kSubTexels, F32(-0.5F * kSubTexels));
  return is_always(is_linear) ? linear : select(is_linear, linear, floor(coordinate * texels) * kSubTexels);
}

I32 to_fixed_point(const F32& position) {
  return ir::round_to_int(clamp(position, F32(-kFarTexels * kSubTexels), F32(kFarTexels * kSubTexels)));
}

U32 modulo(const I32& index, const U32& period) {
  const I32 periods = ir::trunc_to_int(floor((index.to<F32>() + 0.5F) / I32(period).to<F32>()));
  return min(U32(index) - U32(periods) * period, period - 1);
}

U32 wrap_index(const Axis& axis, const I32& index, const U32& size) {
  switch (axis.mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT: return modulo(index, size);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: {
      const U32 within = modulo(index, size * 2);
      return min(within, size * 2 - 1 - within);
    }
    case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE: return min(U32(index ^ (index >> 31)), size - 1);
    default: return U32(clamp(index, I32(0), I32(size - 1)));
  }
}

void set_tap(AxisTaps& taps, uint32_t tap, const Axis& axis, const I32& unshifted, const U32& size) {
  const I32 index = axis.offset.is_set() ? unshifted + axis.offset : unshifted;
  taps.index[tap] = wrap_index(axis, index, size);
  if (axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) taps.is_border[tap] = taps.index[tap] != U32(index);
}

AxisTaps repeating_taps(const Axis& axis, const U32& size, const Bool& is_linear) {
  const I32 position = ir::round_to_int(position_of(first_period(axis), texels_per_unit(axis, size), is_linear));
  // As unsigned numbers, -1 and anything that comes of NaN are past the end.
  const I32 index = position >> kSubTexelBits;
  const U32 first = axis.offset.is_set() ? modulo(index + axis.offset, size) : min(U32(index), size - 1);
  const Bool wraps = first == size - 1;
  return {
      .index = {first, select(wraps, U32(0), first + 1)}, .fraction = U32(position) & (kSubTexels - 1), .wraps = wraps};
}

// Past the centre of an edge texel, both taps would be that texel, so the position is clamped and not each tap.
AxisTaps clamped_taps(const Axis& axis, const F32& coordinate, const U32& size, const Bool& is_linear) {
  const U32 last = size - 1;
  const I32 end(last << kSubTexelBits);
  const F32 unbounded = position_of(coordinate, texels_per_unit(axis, size), is_linear);
  const U32 position(axis.offset.is_set() ? clamp(to_fixed_point(unbounded) + axis.offset * kSubTexels, I32(0), end)
                                          : ir::round_to_int(clamp(unbounded, F32(0), end.to<F32>())));
  const U32 first = position >> kSubTexelBits;
  return {.index = {first, min(first + 1, last)}, .fraction = position & (kSubTexels - 1), .are_adjacent = true};
}

AxisTaps general_taps(const Axis& axis, const U32& size, const Bool& is_linear) {
  if (repeats(axis)) return repeating_taps(axis, size, is_linear);
  const I32 position = to_fixed_point(position_of(first_period(axis), texels_per_unit(axis, size), is_linear));
  AxisTaps taps{.fraction = U32(position) & (kSubTexels - 1)};
  set_tap(taps, 0, axis, position >> kSubTexelBits, size);
  set_tap(taps, 1, axis, (position >> kSubTexelBits) + 1, size);
  return taps;
}

}  // namespace

U32 step_to_second(const AxisTaps& taps, const U32& pitch_bytes) {
  if (taps.are_adjacent) return select(taps.fraction == 0, U32(0), pitch_bytes);
  // The product is that of the first tap's address.
  if (taps.wraps.is_set()) return select(taps.wraps, -(taps.index[0] * pitch_bytes), pitch_bytes);
  return (taps.index[1] - taps.index[0]) * pitch_bytes;
}

AxisTaps nearest_tap(const Axis& axis, const U32& size) {
  const F32 position = first_period(axis) * texels_per_unit(axis, size);
  AxisTaps taps;
  if (repeats(axis) && !axis.offset.is_set()) {
    taps.index[0] = min(U32(ir::trunc_to_int(position)), size - 1);
  } else if (axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE && !axis.offset.is_set()) {
    taps.index[0] = U32(ir::trunc_to_int(clamp(position, F32(0), I32(size - 1).to<F32>())));
  } else {
    set_tap(taps, 0, axis, ir::trunc_to_int(floor(clamp(position, F32(-kFarTexels), F32(kFarTexels)))), size);
  }
  return taps;
}

AxisTaps linear_taps(const Axis& axis, const U32& size, const Bool& is_linear) {
  const F32& coordinate = axis.coordinate;
  if (axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE) {
    return clamped_taps(axis, coordinate, size, is_linear);
  }
  // Mirroring the coordinate only swaps the taps and their weights.
  if (mirrors(axis) && is_always(is_linear) && !axis.offset.is_set()) {
    const F32 mirrored = abs(fma(round_even(coordinate * 0.5F), F32(-2), coordinate));
    return clamped_taps(axis, mirrored, size, is_linear);
  }
  return general_taps(axis, size, is_linear);
}

AxisTaps gather_taps(const Axis& axis, const U32& size) { return general_taps(axis, size, true); }

AxisTaps unwrapped_taps(const F32& coordinate, const U32& size, const Bool& is_linear) {
  // Just below 1, so that the nearest texel is on the face.
  constexpr float kFaceEnd = 1 - 0x1p-24F;
  const F32 on_face = clamp(coordinate, F32(0), F32(kFaceEnd));
  const I32 position = ir::round_to_int(position_of(on_face, I32(size).to<F32>(), is_linear));
  const U32 first(position >> kSubTexelBits);
  return {.index = {first, first + 1}, .fraction = U32(position) & (kSubTexels - 1)};
}

}  // namespace scoria::texture
