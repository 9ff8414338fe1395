#include "raster/fragment/interpolator.h"

#include "base/assert.h"
#include "raster/outline.h"

namespace scoria::raster {

using ir::F32;
using ir::U32;

Interpolator::Interpolator(const FragmentUniforms& uniforms, const FragmentKey& key, const FragmentLanes& lanes,
                           const RecordLayout& layout)
    : builder_(uniforms.builder()), records_(uniforms.records), key_(key), lanes_(lanes), layout_(layout) {
  for (uint32_t offset = 0; offset < layout.stride_bytes; offset += kGroupBytes) {
    if (key.fill == LaneFill::Quads) {
      // The constant is in the base, where it costs no instruction.
      const ir::Memory group = ir::Memory::constant(uniforms.records.base + offset);
      const U32 own_word = lanes.record_number() * layout.stride_bytes + (builder_.lane_index() & 3) * sizeof(float);
      record_.push_back({builder_.load<F32>(group, own_word)});
    } else {
      const std::array<ir::Value, 4> words = builder_.load(uniforms.records, offset, ir::Type::F32, kGroupWords);
      record_.push_back({F32(words[0]), F32(words[1]), F32(words[2]), F32(words[3])});
    }
  }
}

Interpolator::Interpolator(const Interpolator& primitives, const FragmentLanes& lanes)
    : builder_(primitives.builder_),
      records_(primitives.records_),
      key_(primitives.key_),
      lanes_(lanes),
      layout_(primitives.layout_),
      record_(primitives.record_) {}

F32 Interpolator::word(size_t offset_bytes) const {
  const Group& group = record_[offset_bytes / kGroupBytes];
  const size_t index = offset_bytes % kGroupBytes / sizeof(float);
  if (key_.fill == LaneFill::Squares) return group[index];
  return F32(builder_.shuffle(group[0], (builder_.lane_index() & ~3U) + index));
}

F32 Interpolator::detail(size_t offset_in_details) const {
  SCORIA_ASSERT(layout_.has_details);
  return word(sizeof(RecordHead) + offset_in_details);
}

FragmentPoint Interpolator::from_origin(const FragmentPoint& point) const {
  const auto moved = [](const F32& centre, const F32& offset) {
    return offset.same_as(F32(0.0F)) ? centre : centre + offset;
  };
  return {moved(lanes_.centre_x_from(word(offsetof(RecordHead, origin_x))), point.x),
          moved(lanes_.centre_y_from(word(offsetof(RecordHead, origin_y))), point.y)};
}

Interpolator::Weights Interpolator::window_weights(const FragmentPoint& point) const {
  const auto [x, y] = from_origin(point);
  return {fma(detail(offsetof(RecordDetails, weight1_dx)), x, detail(offsetof(RecordDetails, weight1_dy)) * y),
          fma(detail(offsetof(RecordDetails, weight2_dx)), x, detail(offsetof(RecordDetails, weight2_dy)) * y)};
}

F32 Interpolator::line_length() const {
  const F32 x = detail(offsetof(RecordDetails, weight1_dx));
  const F32 y = detail(offsetof(RecordDetails, weight1_dy));
  return F32(1) / sqrt(x * x + y * y);
}

F32 Interpolator::relative_inverse_w(const FragmentPoint& from_origin) const {
  return fma(word(offsetof(RecordHead, q_dx)), from_origin.x,
             fma(word(offsetof(RecordHead, q_dy)), from_origin.y, F32(1)));
}

F32 Interpolator::inverse_w(const FragmentPoint& point) const {
  return relative_inverse_w(from_origin(point)) * detail(offsetof(RecordDetails, inverse_w));
}

F32 Interpolator::depth(const FragmentPoint& point) const {
  const auto [x, y] = from_origin(point);
  return fma(detail(offsetof(RecordDetails, depth_dx)), x,
             fma(detail(offsetof(RecordDetails, depth_dy)), y, detail(offsetof(RecordDetails, depth))));
}

F32 Interpolator::clamp_depth(const F32& depth) const {
  return clamp(depth, detail(offsetof(RecordDetails, min_depth)), detail(offsetof(RecordDetails, max_depth)));
}

F32 Interpolator::varying(uint32_t slot, const FragmentPoint& point) const {
  const VaryingLayout& varyings = *layout_.varyings;
  const std::optional<uint32_t> found = varyings.word_of(slot);
  if (!found) return 0.0F;
  const size_t index = *found;
  const size_t first_flat = size_t{varyings.perspective_count} + varyings.linear_count;
  if (index >= first_flat) return word(layout_.flat_offset + (index - first_flat) * sizeof(float));

  const bool is_perspective = index < varyings.perspective_count;
  FragmentPoint position = from_origin(point);
  // Dividing by 1 would change no bit.
  if (is_perspective && !key_.constant_w) {
    const F32 w = 1.0F / relative_inverse_w(position);
    position = {position.x * w, position.y * w};
  }
  const size_t rank = is_perspective ? index : index - varyings.perspective_count;
  const size_t planes = (is_perspective ? layout_.perspective_offset : layout_.linear_offset) +
                        rank / kGroupWords * sizeof(VaryingPlanes) + rank % kGroupWords * sizeof(float);
  // In this form a value that is the same at all vertices stays exact.
  return fma(
      word(planes + offsetof(VaryingPlanes, dx)), position.x,
      fma(word(planes + offsetof(VaryingPlanes, dy)), position.y, word(planes + offsetof(VaryingPlanes, value))));
}

F32 Interpolator::vertex_word(uint32_t slot, const U32& vertex) const {
  const VaryingLayout& varyings = *layout_.varyings;
  const std::optional<uint32_t> index = varyings.word_of(slot);
  // Otherwise an input that is not per vertex has the same location.
  if (!index || *index < varyings.word_count() - varyings.per_vertex_count) return 0.0F;
  const uint32_t rank = *index - varyings.perspective_count - varyings.linear_count;
  const auto of_vertex = [&](uint32_t corner) {
    return word(layout_.flat_offset + (rank + corner * varyings.per_vertex_count) * sizeof(float));
  };
  return select(vertex == 0, of_vertex(0), select(vertex == 1, of_vertex(1), of_vertex(2)));
}

ir::Bool Interpolator::covers_whole_fragment() const {
  if (layout_.inner_spans_offset == 0) return false;
  const U32 record = key_.fill == LaneFill::Quads ? lanes_.record_number() * layout_.stride_bytes : U32(0);
  const auto covers_row = [&](const U32& y) {
    const U32 span =
        builder_.load<U32>(records_, record + layout_.inner_spans_offset + y * sizeof(RowSpan), sizeof(RowSpan));
    return ((span & 0xFF) <= lanes_.x()) & (lanes_.x() + lanes_.width() <= span >> 8);
  };
  // The primitive is convex, so it covers the rows between.
  return key_.coarse ? covers_row(lanes_.y()) & covers_row(lanes_.y() + lanes_.height() - 1) : covers_row(lanes_.y());
}

U32 Interpolator::primitive_id() const { return ir::bitcast<U32>(detail(offsetof(RecordDetails, id))); }
U32 Interpolator::packed_fields() const { return ir::bitcast<U32>(detail(offsetof(RecordDetails, layer))); }
U32 Interpolator::layer() const { return packed_fields() & 0xFFFF; }
U32 Interpolator::viewport() const { return (packed_fields() >> 16) & (kMaxViewports - 1); }
ir::Bool Interpolator::has_flag(uint8_t flag) const { return (packed_fields() & (uint32_t{flag} << 24)) != 0; }

}  // namespace scoria::raster
