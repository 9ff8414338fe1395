#include "raster/fragment/depth_stencil.h"

#include <cstddef>

namespace scoria::raster {
namespace {

using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;

constexpr uint32_t kMaxStencil = 0xFF;

template <typename T>
Bool compare(uint8_t op, const T& incoming, const T& stored) {
  switch (op) {
    case VK_COMPARE_OP_NEVER: return false;
    case VK_COMPARE_OP_LESS: return incoming < stored;
    case VK_COMPARE_OP_EQUAL: return incoming == stored;
    case VK_COMPARE_OP_LESS_OR_EQUAL: return incoming <= stored;
    case VK_COMPARE_OP_GREATER: return incoming > stored;
    case VK_COMPARE_OP_NOT_EQUAL: return incoming != stored;
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return incoming >= stored;
    default: return true;
  }
}

class DepthTest {
 public:
  DepthTest(const FragmentInvocation& invocation, const U32& sample, const F32& replacement)
      : invocation_(invocation),
        key_(invocation.key.depth),
        format_(format::info_of_id(key_.format)),
        scale_(depth_scale_of(format_)),
        address_(invocation.lanes.texel(kDepthAttachment, key_.tiling, format_.block_bytes, sample)) {
    const Interpolator& primitive = invocation.interpolator;
    const F32 depth =
        primitive.clamp_depth(replacement.is_set() ? replacement : primitive.depth(invocation.sample_point(sample)));
    stored_ = invocation.uniforms.builder().load<I32>(address_.memory, address_.offset, format_.block_bytes);
    if (format_.is_float()) {
      incoming_ = ir::bitcast<I32>(depth);
    } else {
      stored_ &= static_cast<int32_t>(scale_);
      incoming_ = round_to_int(depth * scale_);
    }
  }

  Bool is_within_bounds() const {
    if (!key_.bounds_test) return true;
    const F32 low = invocation_.uniforms.constant<F32>(offsetof(FragmentConstants, depth_bounds));
    const F32 high = invocation_.uniforms.constant<F32>(offsetof(FragmentConstants, depth_bounds) + sizeof(float));
    if (format_.is_float()) return (ir::bitcast<F32>(stored_) >= low) & (ir::bitcast<F32>(stored_) <= high);
    // The bounds are rounded as a depth would be, so that a bound admits the depth that equals it.
    const auto quantise = [&](const F32& bound) { return round_to_int(clamp(bound, F32(-1), F32(2)) * scale_); };
    return (stored_ >= quantise(low)) & (stored_ <= quantise(high));
  }

  Bool passes() const {
    if (!format_.is_float()) return compare(key_.compare, incoming_, stored_);
    return compare(key_.compare, ir::bitcast<F32>(incoming_), ir::bitcast<F32>(stored_));
  }

  void write(const Bool& passed) const {
    if (!key_.write) return;
    ir::Builder& builder = invocation_.uniforms.builder();
    builder.when(passed, [&] { builder.store(address_.memory, address_.offset, incoming_, format_.block_bytes); });
  }

 private:
  const FragmentInvocation& invocation_;
  const DepthKey& key_;
  const format::Info& format_;
  float scale_;
  TexelAddress address_;
  I32 stored_;
  I32 incoming_;
};

U32 apply_stencil_op(uint8_t op, const U32& stored, const U32& reference) {
  switch (op) {
    case VK_STENCIL_OP_ZERO: return 0;
    case VK_STENCIL_OP_REPLACE: return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return min(stored + 1, U32(kMaxStencil));
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return max(stored, U32(1)) - 1;
    case VK_STENCIL_OP_INVERT: return ~stored;
    case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1;
    case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1;
    default: return stored;
  }
}

// Gives the lanes that pass the stencil test.
Bool emit_stencil(const FragmentInvocation& invocation, const SampleCoverage& sample, const Bool& depth_passes,
                  const U32& replaced_reference) {
  ir::Builder& builder = invocation.uniforms.builder();
  const std::array<StencilKey, 2>& faces = invocation.key.stencil;
  const Bool is_back = invocation.interpolator.has_flag(kBackFacing);
  const auto constant_of_face = [&](size_t offset) {
    return select(is_back, invocation.uniforms.constant<U32>(offset + kBack * sizeof(uint32_t)),
                  invocation.uniforms.constant<U32>(offset + kFront * sizeof(uint32_t)));
  };
  const auto by_face = [&](const auto& emit) {
    return faces[kFront] == faces[kBack] ? emit(faces[kFront])
                                         : select(is_back, emit(faces[kBack]), emit(faces[kFront]));
  };

  const TexelAddress address =
      invocation.lanes.texel(kStencilAttachment, invocation.key.stencil_tiling, 1, sample.index);
  const U32 stored = builder.load<U32>(address.memory, address.offset, 1);
  const U32 reference = replaced_reference.is_set() ? replaced_reference
                                                    : constant_of_face(offsetof(FragmentConstants, stencil_reference));
  const U32 compare_mask = constant_of_face(offsetof(FragmentConstants, stencil_compare_mask));
  const Bool passes = by_face(
      [&](const StencilKey& face) { return compare(face.compare, reference & compare_mask, stored & compare_mask); });

  if (faces[kFront].writes() || faces[kBack].writes()) {
    const U32 updated = by_face([&](const StencilKey& face) {
      const U32 after_depth = select(depth_passes, apply_stencil_op(face.pass, stored, reference),
                                     apply_stencil_op(face.depth_fail, stored, reference));
      return select(passes, after_depth, apply_stencil_op(face.fail, stored, reference));
    });
    const U32 write_mask = constant_of_face(offsetof(FragmentConstants, stencil_write_mask));
    const U32 merged = stored ^ ((stored ^ updated) & write_mask);
    builder.when(sample.covered, [&] { builder.store(address.memory, address.offset, merged, 1); });
  }
  return passes;
}

}  // namespace

Bool emit_depth_stencil(const FragmentInvocation& invocation, const SampleCoverage& sample,
                        const FragmentOutputs& outputs) {
  if (!invocation.key.depth.is_used()) {
    return sample.covered & emit_stencil(invocation, sample, true, outputs.stencil_reference);
  }
  const DepthTest depth(invocation, sample.index, outputs.depth);
  const Bool tested = sample.covered & depth.is_within_bounds();
  Bool passed = tested & depth.passes();
  if (invocation.key.tests_stencil()) {
    passed &= emit_stencil(invocation, {sample.index, tested}, depth.passes(), outputs.stencil_reference);
  }
  depth.write(passed);
  return passed;
}

}  // namespace scoria::raster
