#include "raster/fragment/interpolator.h"

#include <algorithm>
#include <span>

#include "base/bits.h"

namespace scoria::raster {

using ir::F32;
using ir::U32;

namespace {
constexpr uint32_t kGroupWords = 4;
constexpr uint32_t kGroupBytes = kGroupWords * sizeof(float);
}  // namespace

Interpolator::Interpolator(const FragmentUniforms& uniforms, const VaryingLayout& layout, bool unit_w)
    : builder_(uniforms.builder()), layout_(layout), by_quad_(false), unit_w_(unit_w) {
  load(uniforms, 0);
}

Interpolator::Interpolator(const FragmentUniforms& uniforms, const VaryingLayout& layout, const U32& record_offset)
    : builder_(uniforms.builder()), layout_(layout), by_quad_(true) {
  load(uniforms, record_offset);
}

void Interpolator::load(const FragmentUniforms& uniforms, const U32& record_offset) {
  for (uint32_t group = 0; group < record_.size(); ++group) {
    record_[group] = load_group(uniforms.records, record_offset + group * kGroupBytes);
  }
  const auto load_words = [&](uint32_t vertex_index, uint32_t group) {
    const uint32_t field = offsetof(PrimitiveRecord, vertex) + vertex_index * sizeof(uint32_t);
    const U32 vertex = builder_.load<U32>(uniforms.records, record_offset + field);
    return load_group(uniforms.vertices, vertex + (sizeof(WindowPosition) + group * kGroupBytes));
  };
  static_assert(offsetof(PrimitiveRecord, provoking) == offsetof(PrimitiveRecord, vertex) + 3 * sizeof(uint32_t));
  for (uint32_t group = 0; group < divide_up(layout_.word_count(), kGroupWords); ++group) {
    const Group first = load_words(0, group);
    varyings_.push_back({first, difference(load_words(1, group), first), difference(load_words(2, group), first),
                         load_words(3, group)});
  }
}

Interpolator::Group Interpolator::load_group(const ir::Memory& memory, const U32& offset) const {
  if (by_quad_) return {builder_.load<F32>(memory, offset + (builder_.lane_index() & 3) * sizeof(float))};
  const std::array<ir::Value, 4> words = builder_.load(memory, offset, ir::Type::F32, kGroupWords);
  return {F32(words[0]), F32(words[1]), F32(words[2]), F32(words[3])};
}

Interpolator::Group Interpolator::difference(const Group& a, const Group& b) const {
  if (by_quad_) return {a[0] - b[0]};
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
}

F32 Interpolator::word_of(const Group& group, size_t index) const {
  if (!by_quad_) return group[index];
  return F32(builder_.shuffle(group[0], (builder_.lane_index() & ~3U) + index));
}

F32 Interpolator::field(size_t record_offset) const {
  return word_of(record_[record_offset / kGroupBytes], record_offset % kGroupBytes / sizeof(float));
}

Interpolator::Weights Interpolator::window_weights(const FragmentPoint& point) const {
  const F32 x = point.x - field(offsetof(PrimitiveRecord, origin_x));
  const F32 y = point.y - field(offsetof(PrimitiveRecord, origin_y));
  return {fma(field(offsetof(PrimitiveRecord, weight1_dx)), x, field(offsetof(PrimitiveRecord, weight1_dy)) * y),
          fma(field(offsetof(PrimitiveRecord, weight2_dx)), x, field(offsetof(PrimitiveRecord, weight2_dy)) * y)};
}

F32 Interpolator::line_length() const {
  const F32 x = field(offsetof(PrimitiveRecord, weight1_dx));
  const F32 y = field(offsetof(PrimitiveRecord, weight1_dy));
  return F32(1) / sqrt(x * x + y * y);
}

F32 Interpolator::inverse_w(const FragmentPoint& point) const {
  const Weights weights = window_weights(point);
  const F32 first = field(offsetof(PrimitiveRecord, inverse_w0));
  return fma(weights.third, field(offsetof(PrimitiveRecord, inverse_w2)) - first,
             fma(weights.second, field(offsetof(PrimitiveRecord, inverse_w1)) - first, first));
}

F32 Interpolator::depth(const FragmentPoint& point) const {
  const F32 x = point.x - field(offsetof(PrimitiveRecord, origin_x));
  const F32 y = point.y - field(offsetof(PrimitiveRecord, origin_y));
  return fma(field(offsetof(PrimitiveRecord, depth_dx)), x,
             fma(field(offsetof(PrimitiveRecord, depth_dy)), y, field(offsetof(PrimitiveRecord, depth))));
}

F32 Interpolator::clamp_depth(const F32& depth) const {
  return clamp(depth, field(offsetof(PrimitiveRecord, min_depth)), field(offsetof(PrimitiveRecord, max_depth)));
}

F32 Interpolator::varying(uint32_t slot, const FragmentPoint& point) const {
  const auto slots = std::span(layout_.slot_of_word).first(layout_.word_count());
  const size_t word = std::ranges::find(slots, slot) - slots.begin();
  if (word == slots.size()) return 0.0F;
  const VaryingGroup& group = varyings_[word / kGroupWords];
  const size_t index = word % kGroupWords;
  if (word >= size_t{layout_.perspective_count} + layout_.linear_count) return word_of(group.provoking, index);

  Weights weights = window_weights(point);
  if (word < layout_.perspective_count && !unit_w_) {
    const F32 w = 1.0F / inverse_w(point);
    weights.second = weights.second * field(offsetof(PrimitiveRecord, inverse_w1)) * w;
    weights.third = weights.third * field(offsetof(PrimitiveRecord, inverse_w2)) * w;
  }
  // In this form a value that is the same at all vertices stays exact.
  return fma(weights.third, word_of(group.to_third, index),
             fma(weights.second, word_of(group.to_second, index), word_of(group.first, index)));
}

U32 Interpolator::primitive_id() const { return ir::bitcast<U32>(field(offsetof(PrimitiveRecord, id))); }
U32 Interpolator::packed_fields() const { return ir::bitcast<U32>(field(offsetof(PrimitiveRecord, layer))); }
U32 Interpolator::layer() const { return packed_fields() & 0xFFFF; }
U32 Interpolator::viewport() const { return (packed_fields() >> 16) & 0xFF; }
ir::Bool Interpolator::has_flag(uint8_t flag) const { return (packed_fields() & (uint32_t{flag} << 24)) != 0; }

}  // namespace scoria::raster
