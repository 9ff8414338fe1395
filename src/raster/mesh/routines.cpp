#include "raster/mesh/routines.h"

#include <initializer_list>
#include <optional>

#include "compute/workgroup_environment.h"
#include "raster/front/stage_environment.h"
#include "runtime/draw_workgroup.h"

namespace scoria::raster::mesh {
namespace {

using front::kWordBytes;
using ir::U32;
using spirv::BuiltIn;

// What the task and mesh stages share.
class DrawWorkgroupEnvironment : public compute::WorkgroupEnvironment {
 public:
  DrawWorkgroupEnvironment(const front::ShaderToEmit& source, const compute::RoutineForm& form)
      : WorkgroupEnvironment(source.shader, source.key, form) {}

  ir::Value input(const spirv::IoWord& word, const U32& vertex) override {
    switch (word.built_in) {
      case BuiltIn::ViewIndex: return builder().load<U32>(stage_arguments(), offsetof(WorkgroupArguments, view));
      case BuiltIn::DrawIndex: return builder().load<U32>(stage_arguments(), offsetof(WorkgroupArguments, draw_index));
      case BuiltIn::InvocationId: return workgroup_word(word.component);  // only probes read it
      default: return WorkgroupEnvironment::input(word, vertex);
    }
  }

 protected:
  ir::Address outputs() {
    return builder().load<ir::Address>(stage_arguments(), offsetof(WorkgroupArguments, outputs));
  }

  // Stores the first invocation's values at the start of the outputs.
  void store_counts(std::initializer_list<U32> counts) {
    builder().when(is_first_subgroup(), [&] {
      uint32_t offset = 0;
      for (const U32& count : counts) {
        builder().store({outputs(), ir::kExclusive, {}}, offset, builder().read_first_lane(count));
        offset += kWordBytes;
      }
    });
  }

 private:
  U32 workgroup_word(uint32_t index) {
    if (index == 2) return workgroup_id(1) << runtime::DrawWorkgroup::kIdBits | workgroup_id(0);
    const U32 word =
        builder().load<U32>(stage_arguments(), offsetof(WorkgroupArguments, launch_words) + index * kWordBytes);
    return index == 1 ? word | workgroup_id(2) : word;
  }
};

class TaskEnvironment : public DrawWorkgroupEnvironment {
 public:
  using DrawWorkgroupEnvironment::DrawWorkgroupEnvironment;

  void launch_mesh_workgroups(const std::array<U32, 3>& counts) override {
    store_counts({counts[0], counts[1], counts[2]});
  }
};

class MeshEnvironment : public DrawWorkgroupEnvironment {
 public:
  MeshEnvironment(const front::ShaderToEmit& source, const OutputLayout& layout, const compute::RoutineForm& form)
      : DrawWorkgroupEnvironment(source, form), layout_(layout) {}

  void set_mesh_counts(const U32& vertices, const U32& primitives) override { store_counts({vertices, primitives}); }

  ir::Address task_payload() override {
    return builder().load<ir::Address>(stage_arguments(), offsetof(WorkgroupArguments, payload));
  }

  void set_output(const spirv::IoWord& word, const U32& element, const ir::Value& value) override {
    const std::optional<ir::Memory> plane = plane_of(word);
    if (!plane) return;
    const bool is_bool = word.kind == spirv::NumberKind::Bool;
    builder().store(*plane, element * kWordBytes, is_bool ? select(ir::Bool(value), U32(1), U32(0)) : value);
  }

  // Reading an output is not allowed, but some compilers do it to store a swizzle.
  ir::Value output(const spirv::IoWord& word, const U32& element) override {
    const std::optional<ir::Memory> plane = plane_of(word);
    const U32 bits = plane ? builder().load<U32>(*plane, element * kWordBytes) : U32(0);
    return word.kind == spirv::NumberKind::Bool ? ir::Value(bits != 0) : ir::Value(bits);
  }

 private:
  std::optional<uint32_t> offset_of(const spirv::IoWord& word) const {
    if (word.built_in == BuiltIn::PrimitiveIndices) {
      return word.component < layout_.corners_each ? std::optional(layout_.index_plane(word.component)) : std::nullopt;
    }
    if (word.built_in == BuiltIn::CullPrimitive) {
      return layout_.cull_planes != 0 ? std::optional(layout_.cull_plane()) : std::nullopt;
    }
    const uint32_t slot = slot_of(word);
    if (!(word.per_primitive ? layout_.primitive_words : layout_.vertex_words).has(slot)) return std::nullopt;
    return word.per_primitive ? layout_.primitive_plane(slot) : layout_.vertex_plane(slot);
  }

  // Nothing for a word that is not kept. An access past the plane's end is dropped.
  std::optional<ir::Memory> plane_of(const spirv::IoWord& word) {
    const std::optional<uint32_t> offset = offset_of(word);
    if (!offset) return std::nullopt;
    const uint32_t size_bytes = word.per_primitive ? layout_.primitive_plane_bytes : layout_.vertex_plane_bytes;
    return ir::Memory::checked(outputs() + *offset, size_bytes, ir::kExclusive);
  }

  const OutputLayout& layout_;
};

class Projection : public front::StageEnvironment {
 public:
  Projection(ir::Builder& builder, const front::ShaderToEmit& source) : StageEnvironment(builder, source) {}

  void emit(const ProjectionKey& key) {
    for_each_subgroup([&](const U32& vertex) {
      const auto planes = ir::Memory::constant(argument(&front::StageArguments::input_records));
      key.input.vertex_words.for_each([&](uint32_t slot) {
        set_slot(slot, builder_.load<U32>(planes, vertex * kWordBytes + key.input.vertex_plane(slot)));
      });
      set_slot(kViewportSlot, argument(&front::StageArguments::viewport));
      write_vertex(key.output, vertex);
    });
  }

  ir::Value input(const spirv::IoWord& /*word*/, const U32& /*vertex*/) override { return U32(0); }
};

}  // namespace

ir::Function build_task_routine(const front::ShaderToEmit& source, const compute::RoutineForm& form) {
  return TaskEnvironment(source, form).build();
}

ir::Function build_mesh_routine(const front::ShaderToEmit& source, const OutputLayout& layout,
                                const compute::RoutineForm& form) {
  return MeshEnvironment(source, layout, form).build();
}

void emit_projection(ir::Builder& builder, const front::ShaderToEmit& source, const ProjectionKey& key) {
  Projection(builder, source).emit(key);
}

}  // namespace scoria::raster::mesh
