#include "raster/fragment/lanes.h"

#include <cstddef>

#include "raster/tile.h"

namespace scoria::raster {

using ir::Address;
using ir::Bool;
using ir::F32;
using ir::I32;
using ir::Memory;
using ir::U32;

FragmentUniforms::FragmentUniforms(ir::Builder& builder)
    : builder_(builder), arguments_(Memory::constant(builder.arguments())) {
  const auto memory_at = [&](size_t offset) { return Memory::constant(argument<Address>(offset)); };
  constants_ = memory_at(offsetof(FragmentArguments, constants));
  samples_ = memory_at(offsetof(FragmentArguments, samples));
  records = memory_at(offsetof(FragmentArguments, records));
  places = memory_at(offsetof(FragmentArguments, places));
  masks = memory_at(offsetof(FragmentArguments, masks));
  resources = argument<Address>(offsetof(FragmentArguments, resources));
  tile_x = argument<I32>(offsetof(FragmentArguments, tile_x));
  tile_y = argument<I32>(offsetof(FragmentArguments, tile_y));
  coordinates = Memory::constant(builder.constant_data(std::as_bytes(std::span(kTileCoordinates))));
  for (uint32_t index = 0; index < kAttachmentCount; ++index) {
    const size_t window = offsetof(FragmentArguments, attachments) + index * sizeof(AttachmentWindow);
    windows[index] = {argument<Address>(window + offsetof(AttachmentWindow, data)),
                      argument<ir::U64>(window + offsetof(AttachmentWindow, sample_pitch_bytes)),
                      argument<U32>(window + offsetof(AttachmentWindow, row_pitch_bytes))};
  }
}

F32 FragmentUniforms::sample_x(const U32& sample) const {
  return builder_.load<F32>(samples_, (sample & (kMaxSamples - 1)) * sizeof(float) + offsetof(SamplePattern, x));
}

F32 FragmentUniforms::sample_y(const U32& sample) const {
  return builder_.load<F32>(samples_, (sample & (kMaxSamples - 1)) * sizeof(float) + offsetof(SamplePattern, y));
}

U32 FragmentUniforms::sample_count() const { return builder_.load<U32>(samples_, offsetof(SamplePattern, count)); }

FragmentLanes::FragmentLanes(const FragmentUniforms& uniforms, const FragmentKey& key, const U32& subgroup)
    : uniforms_(uniforms), key_(key) {
  ir::Builder& builder = uniforms.builder();
  const U32 lane = builder.lane_index();
  if (key.fill == LaneFill::Squares) {
    square_ = subgroup * (builder.lanes() / kPixelsInSquare) + lane / kPixelsInSquare;
    place_ = builder.load<U32>(uniforms.places, square_ * sizeof(uint32_t));
    index_ = lane % kPixelsInSquare;
    step_x_ = (lane & 1) + ((index_ >> 3) << 1);
    step_y_ = (lane >> 1) & 3;
  } else {
    const U32 first_quad = subgroup * (builder.lanes() / kPixelsInQuad);
    const U32 quad = first_quad + (lane >> 2);
    place_ = builder.load<U32>(uniforms.places, quad * sizeof(uint32_t));
    // One load of too many and a shuffle are cheaper than a load for each quad.
    quad_mask_ =
        U32(builder.shuffle(builder.load<U32>(uniforms.masks, (first_quad + lane) * sizeof(uint32_t)), lane >> 2));
    index_ = lane & 3;
    step_x_ = lane & 1;
    step_y_ = (lane >> 1) & 1;
  }
  first_x_ = place_ & kPlaceCoordinateMask;
  first_y_ = (place_ >> kPlaceYShift) & kPlaceCoordinateMask;
  const auto as_float = [&](const U32& coordinate) {
    return key.fill == LaneFill::Squares ? builder.load<F32>(uniforms.coordinates, coordinate * sizeof(float))
                                         : I32(coordinate).to<F32>();
  };
  first_x_as_float_ = as_float(first_x_);
  first_y_as_float_ = as_float(first_y_);
  centre_x_ = (uniforms.tile_x + I32(step_x_)).to<F32>() + 0.5F;
  centre_y_ = (uniforms.tile_y + I32(step_y_)).to<F32>() + 0.5F;
}

FragmentLanes FragmentLanes::enlarged(const U32& width_bits, const U32& height_bits) const {
  FragmentLanes lanes = *this;
  lanes.width_ = U32(1) << width_bits;
  lanes.height_ = U32(1) << height_bits;
  lanes.step_x_ = step_x_ << width_bits;
  lanes.step_y_ = step_y_ << height_bits;
  lanes.centre_x_ = (uniforms_.tile_x + I32(lanes.step_x_)).to<F32>() + I32(lanes.width_).to<F32>() * 0.5F;
  lanes.centre_y_ = (uniforms_.tile_y + I32(lanes.step_y_)).to<F32>() + I32(lanes.height_).to<F32>() * 0.5F;
  return lanes;
}

FragmentLanes FragmentLanes::moved_to(const U32& x, const U32& y) const {
  FragmentLanes lanes = *this;
  lanes.first_x_ = x;
  lanes.first_y_ = y;
  lanes.first_x_as_float_ = I32(x).to<F32>();
  lanes.first_y_as_float_ = I32(y).to<F32>();
  return lanes;
}

U32 FragmentLanes::record_number() const { return place_ >> kPlaceRecordShift; }

Bool FragmentLanes::covers(const U32& sample) const {
  const U32 own_bit = U32(1) << index_;
  if (key_.fill == LaneFill::Quads) return ((quad_mask_ >> (sample * kPixelsInQuad)) & own_bit) == own_bit;
  const U32 offset = (square_ * key_.samples + sample) * sizeof(uint16_t);
  return (uniforms_.builder().load<U32>(uniforms_.masks, offset, sizeof(uint16_t)) & own_bit) == own_bit;
}

Bool FragmentLanes::any_in_quad(const Bool& condition) const {
  ir::Builder& builder = uniforms_.builder();
  const U32 quad_bits = U32(0xF) << (builder.lane_index() & ~3U);
  return (builder.ballot(condition) & quad_bits) != 0;
}

TexelAddress FragmentLanes::texel(uint32_t attachment, format::Tiling tiling, uint32_t texel_bytes,
                                  const U32& sample) const {
  const FragmentUniforms::Window& window = uniforms_.windows[attachment];
  const Address picture =
      key_.samples == 1 ? window.data : window.data + sample.to<ir::U64>() * window.sample_pitch_bytes;
  // The tile is this thread's alone, and attachments are padded to whole squares.
  const Memory memory{picture, ir::kExclusive | ir::kAlwaysReadable, {}};
  if (tiling == format::Tiling::Linear) {
    return {memory, (first_y_ + step_y_) * window.row_pitch_bytes + first_x_ * texel_bytes + step_x_ * texel_bytes};
  }
  const U32 row = key_.fill == LaneFill::Squares
                      ? first_y_ * window.row_pitch_bytes
                      : format::row_offset_bytes(tiling, texel_bytes, first_y_, window.row_pitch_bytes);
  return {memory, row + first_x_ * (kSquarePixels * texel_bytes) + index_ * texel_bytes};
}

}  // namespace scoria::raster
