#include "base/error.h"
#include "compiler/spirv/shader.h"
#include "raster/front/stage_environment.h"

namespace scoria::raster::front {
namespace {

using ir::U32;
using spirv::BuiltIn;

// Each lane is one invocation, in the order of their output: by primitive, then by invocation id.
class GeometryEnvironment : public StageEnvironment {
 public:
  GeometryEnvironment(ir::Builder& builder, const ShaderToEmit& source, const GeometryKey& key)
      : StageEnvironment(builder, source),
        key_(key),
        modes_(source.shader.reflection().modes),
        emitted_(builder),
        open_strips_(builder) {}

  void emit() {
    for_each_subgroup([&](const U32& item) {
      const U32 count = argument(&StageArguments::count);
      const U32 position = argument(&StageArguments::first_item) + min(item, count - 1);
      primitive_ = position / modes_.invocations;
      invocation_ = position % modes_.invocations;
      first_vertex_ = item * modes_.output_vertices;
      emitted_.set(0);
      open_strips_.set(0);
      builder_.when(item < count, [&] { emit_shader(); });
      builder_.store(output_memory(&StageArguments::emitted_counts), item * kWordBytes, emitted_.get());
    });
  }

  ir::Value input(const spirv::IoWord& word, const U32& vertex) override {
    if (word.per_vertex) return read_corner(key_.input, primitive_, vertex, word);
    switch (word.built_in) {
      case BuiltIn::InvocationId: return invocation_;
      case BuiltIn::PrimitiveId: return element(&StageArguments::primitive_ids, primitive_);
      case BuiltIn::ViewIndex: return argument(&StageArguments::view);
      default: fail_invalid("a geometry shader reads an input of another stage");
    }
  }

  void emit_vertex(uint32_t stream) override {
    builder_.when(emitted_.get() < modes_.output_vertices, [&] {
      const U32 vertex = first_vertex_ + emitted_.get();
      write_vertex(key_.output, vertex);
      const uint32_t tag = stream & kStreamMask;
      const ir::Bool continues = (open_strips_.get() & bit_of(stream)) != 0;
      builder_.store(output_memory(&StageArguments::emission_tags), vertex * kWordBytes,
                     select(continues, U32(tag), U32(tag | kStartsStrip)));
      open_strips_.set(open_strips_.get() | bit_of(stream));
      emitted_.set(emitted_.get() + 1);
    });
  }

  void end_primitive(uint32_t stream) override { open_strips_.set(open_strips_.get() & ~bit_of(stream)); }

 private:
  static uint32_t bit_of(uint32_t stream) { return 1U << (stream & kStreamMask); }

  const GeometryKey& key_;
  const spirv::ExecutionModes& modes_;
  U32 primitive_;
  U32 invocation_;
  U32 first_vertex_;
  ir::Var<U32> emitted_;
  ir::Var<U32> open_strips_;  // a bit for each stream
};

}  // namespace

void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const GeometryKey& key) {
  GeometryEnvironment(builder, source, key).emit();
}

}  // namespace scoria::raster::front
