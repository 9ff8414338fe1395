#include <bit>
#include <cstddef>

#include "base/error.h"
#include "compiler/texture/texel.h"
#include "raster/front/stage_environment.h"

namespace scoria::raster::front {
namespace {

using ir::U32;
using spirv::BuiltIn;

class VertexEnvironment : public StageEnvironment {
 public:
  VertexEnvironment(ir::Builder& builder, const ShaderToEmit& source, const VertexKey& key)
      : StageEnvironment(builder, source), key_(key) {}

  void emit() {
    for_each_subgroup([&](const U32& item) {
      vertex_index_ = element(&StageArguments::vertex_indices, item);
      instance_index_ = element(&StageArguments::instance_indices, key_.mixes_instances != 0 ? item : U32(0));
      for_each_bit(key_.attribute_mask, [&](uint32_t location) { fetch(location); });
      emit_shader_on_padded(item);
      write_vertex(key_.output, item);
    });
  }

  ir::Value input(const spirv::IoWord& word, const U32& /*vertex*/) override {
    switch (word.built_in) {
      case BuiltIn::None: return attribute_word(word);
      case BuiltIn::VertexIndex: return vertex_index_;
      case BuiltIn::InstanceIndex: return instance_index_;
      case BuiltIn::BaseVertex: return argument(&StageArguments::base_vertex);
      case BuiltIn::BaseInstance: return argument(&StageArguments::base_instance);
      case BuiltIn::DrawIndex: return argument(&StageArguments::draw_index);
      case BuiltIn::ViewIndex: return argument(&StageArguments::view);
      default: fail_invalid("a vertex shader reads a built-in of another stage");
    }
  }

 private:
  template <typename T>
  T source_field(uint32_t location, size_t offset) const {
    const uint32_t rank = std::popcount(key_.attribute_mask & ((1U << location) - 1));
    return builder_.load<T>(ir::Memory::constant(argument(&StageArguments::attributes)),
                            rank * sizeof(AttributeSource) + offset);
  }

  U32 element_of(uint32_t location) const {
    if ((key_.per_instance_mask >> location & 1) == 0) return vertex_index_;
    if ((key_.divided_mask >> location & 1) == 0) return instance_index_;
    const U32 base = argument(&StageArguments::base_instance);
    return base + (instance_index_ - base) / source_field<U32>(location, offsetof(AttributeSource, divisor));
  }

  // An element out of range reads the last one and drops its bits, so the load needs no mask.
  texture::TexelBits load(uint32_t location, const format::Info& format) const {
    const U32 wanted = element_of(location);
    const U32 read = min(wanted, source_field<U32>(location, offsetof(AttributeSource, last_element)));
    const auto data = ir::Memory::constant(source_field<ir::Address>(location, offsetof(AttributeSource, data)));
    const U32 offset = read * source_field<U32>(location, offsetof(AttributeSource, stride_bytes));
    texture::TexelBits bits = texture::load_bits(builder_, format, data, offset);
    for (uint32_t i = 0; i < texture::word_count(format); ++i) bits[i] = select(read == wanted, bits[i], U32(0));
    return bits;
  }

  void fetch(uint32_t location) {
    const format::Info& format = format::info_of_id(key_.formats[location]);
    const texture::TexelBits bits = load(location, format);
    const uint32_t first_slot = location * 4;
    if (format.is_64_bit()) {
      // These arrive as their words, and run on into the next location.
      for (uint32_t i = 0; i < texture::word_count(format); ++i) words_[first_slot + i] = bits[i];
      return;
    }
    const texture::Texel texel = texture::decode(format, bits);
    for (uint32_t i = 0; i < 4; ++i) words_[first_slot + i] = texel[i];
  }

  ir::Value attribute_word(const spirv::IoWord& word) const {
    const ir::Value& value = words_[slot_of(word)];
    if (value.is_set()) return value;
    // With no attribute there, the input is (0, 0, 0, 1).
    if (word.component != 3 || word.declared_bits == 64) return U32(0);
    return word.kind == spirv::NumberKind::Float ? ir::Value(ir::F32(1)) : ir::Value(U32(1));
  }

  const VertexKey& key_;
  U32 vertex_index_;
  U32 instance_index_;
  std::array<ir::Value, (kMaxVertexAttributes + 1) * 4> words_{};  // by slot
};

}  // namespace

void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const VertexKey& key) {
  VertexEnvironment(builder, source, key).emit();
}

}  // namespace scoria::raster::front
