#include "base/error.h"
#include "raster/front/stage_environment.h"

namespace scoria::raster::front {
namespace {

using ir::F32;
using ir::U32;
using spirv::BuiltIn;

// Where the record that holds a word starts, among the patches.
U32 record_offset(const PatchFormat& format, const U32& patch, const spirv::IoWord& word, const U32& vertex) {
  const U32 start = patch * format.stride_bytes();
  if (is_per_patch(word)) return start;
  return start + format.first_vertex_bytes() + min(vertex, U32(format.vertex_count - 1)) * format.vertex_bytes();
}

const SlotSet& words_around(const PatchFormat& format, const spirv::IoWord& word) {
  return is_per_patch(word) ? format.patch_words : format.vertex_words;
}

// A subgroup holds as many whole patches as fit, and their invocations then move in step. A patch that does not fit
// is spread over several calls, which suspend at barriers.
class ControlEnvironment : public StageEnvironment {
 public:
  ControlEnvironment(ir::Builder& builder, const ShaderToEmit& source, const ControlKey& key)
      : StageEnvironment(builder, source), key_(key) {}

  void emit() {
    const uint32_t size = key_.output.vertex_count;
    const U32 lane = builder_.lane_index();
    if (is_spread()) {
      patch_ = argument(&StageArguments::first_patch);
      invocation_ = argument(&StageArguments::first_invocation) + lane;
      builder_.when(invocation_ < size, [&] { emit_shader(); });
      return;
    }
    const uint32_t patches_each = builder_.lanes() / size;
    const U32 count = argument(&StageArguments::count);
    builder_.for_range(0, (count + (patches_each - 1)) / patches_each, [&](const U32& subgroup) {
      const U32 patch = subgroup * patches_each + lane / size;
      patch_ = min(patch, count - 1);
      invocation_ = lane % size;
      builder_.when((patch < count) & (lane < patches_each * size), [&] { emit_shader(); });
    });
  }

  ir::Value input(const spirv::IoWord& word, const U32& vertex) override {
    if (word.per_vertex) return read_corner(key_.input, patch_, vertex, word);
    switch (word.built_in) {
      case BuiltIn::InvocationId: return invocation_;
      case BuiltIn::PatchVertices: return argument(&StageArguments::corners_each);
      case BuiltIn::PrimitiveId: return element(&StageArguments::primitive_ids, patch_);
      case BuiltIn::ViewIndex: return argument(&StageArguments::view);
      default: fail_invalid("a tessellation control shader reads an input of another stage");
    }
  }

  void set_output(const spirv::IoWord& word, const U32& vertex, const ir::Value& value) override {
    if (is_kept(word)) builder_.store(patches(), output_offset(word, vertex), value);
  }

  ir::Value output(const spirv::IoWord& word, const U32& vertex) override {
    if (!is_kept(word)) return U32(0);
    const ir::Type type = word.kind == spirv::NumberKind::Float ? ir::Type::F32 : ir::Type::I32;
    return builder_.load(patches(), output_offset(word, vertex), type, 1)[0];
  }

  void barrier() override {
    if (is_spread()) builder_.suspend();
  }

 private:
  bool is_spread() const { return key_.output.vertex_count > builder_.lanes(); }
  bool is_kept(const spirv::IoWord& word) const { return words_around(key_.output, word).has(slot_of(word)); }
  ir::Memory patches() const { return {argument(&StageArguments::records), 0, {}}; }

  U32 output_offset(const spirv::IoWord& word, const U32& vertex) const {
    return record_offset(key_.output, patch_, word, vertex) +
           words_around(key_.output, word).rank(slot_of(word)) * kWordBytes;
  }

  const ControlKey& key_;
  U32 patch_;
  U32 invocation_;
};

class EvaluationEnvironment : public StageEnvironment {
 public:
  EvaluationEnvironment(ir::Builder& builder, const ShaderToEmit& source, const EvaluationKey& key)
      : StageEnvironment(builder, source), key_(key) {}

  void emit() {
    for_each_subgroup([&](const U32& item) {
      patch_ = element(&StageArguments::patch_of_point, item);
      const F32 u = ir::bitcast<F32>(element(&StageArguments::domain_u, item));
      const F32 v = ir::bitcast<F32>(element(&StageArguments::domain_v, item));
      coordinates_ = {u, v, key_.triangle_domain != 0 ? F32(1) - u - v : F32(0)};
      emit_shader_on_padded(item);
      write_vertex(key_.output, item);
    });
  }

  ir::Value input(const spirv::IoWord& word, const U32& vertex) override {
    if (word.per_vertex || is_per_patch(word)) {
      return read_input(words_around(key_.input, word), record_offset(key_.input, patch_, word, vertex), word);
    }
    switch (word.built_in) {
      case BuiltIn::TessCoord: return word.component < coordinates_.size() ? coordinates_[word.component] : F32(0);
      case BuiltIn::PatchVertices: return U32(key_.input.vertex_count);
      case BuiltIn::PrimitiveId: return element(&StageArguments::primitive_ids, patch_);
      case BuiltIn::ViewIndex: return argument(&StageArguments::view);
      default: fail_invalid("a tessellation evaluation shader reads an input of another stage");
    }
  }

 private:
  const EvaluationKey& key_;
  U32 patch_;
  std::array<F32, 3> coordinates_;
};

}  // namespace

void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const ControlKey& key) {
  ControlEnvironment(builder, source, key).emit();
}

void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const EvaluationKey& key) {
  EvaluationEnvironment(builder, source, key).emit();
}

}  // namespace scoria::raster::front
