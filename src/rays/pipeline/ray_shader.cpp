#include "rays/pipeline/ray_shader.h"

#include <utility>
#include <vector>

#include "base/error.h"
#include "compiler/spirv/environment.h"
#include "compiler/spirv/ray_fields.h"
#include "runtime/ray_call.h"

namespace scoria::rays {
namespace {

using ir::Address;
using ir::U32;
using runtime::RayArguments;
using spirv::BuiltIn;

// Past this many, a shader's new combinations of images and samplers share one slower routine.
constexpr uint32_t kMaxSpecialisedRoutines = 16;

class RayEnvironment final : public spirv::Environment {
 public:
  RayEnvironment(const spirv::Shader& shader, uint32_t tile_width)
      : shader_(shader), tile_width_(tile_width), builder_(shader.lanes()) {}

  ir::Function build(std::span<const uint32_t> key) {
    const U32 lanes = argument<U32>(offsetof(RayArguments, lanes));
    builder_.when((lanes >> builder_.lane_index() & 1) != 0, [&] { shader_.emit(builder_, *this, key); });
    return builder_.finish();
  }

  Address resources() override { return argument<Address>(offsetof(RayArguments, resources)); }
  Address ray_arguments() override { return builder_.arguments(); }

  ir::Value input(const spirv::IoWord& word, const U32& /*vertex*/) override {
    const size_t component_bytes = word.component * sizeof(uint32_t);
    if (word.built_in == BuiltIn::LaunchSize)
      return argument<U32>(offsetof(RayArguments, launch_size) + component_bytes);
    if (word.built_in == BuiltIn::LaunchId) {
      const U32 lane = builder_.lane_index();
      const U32 within_tile = word.component == 0   ? lane & (tile_width_ - 1)
                              : word.component == 1 ? lane >> std::countr_zero(tile_width_)
                                                    : U32(0);
      return argument<U32>(offsetof(RayArguments, first_launch_id) + component_bytes) + within_tile;
    }
    const auto rays = argument<Address>(offsetof(RayArguments, rays));
    if (word.built_in == BuiltIn::RayTmax && shader_.stage() == ShaderStage::Intersection) {
      // Each hit that is accepted changes it.
      return spirv::RayRows(builder_, rays).load<ir::F32>(offsetof(runtime::RayBlock, committed.t));
    }
    const spirv::RayFields fields({builder_, rays, 0, ir::kConstant},
                                  {builder_, argument<Address>(offsetof(RayArguments, hit)), 0, ir::kConstant});
    return fields.read(word.built_in).at(word.component);
  }

 private:
  template <typename T>
  T argument(size_t offset) {
    return builder_.load<T>(ir::Memory::constant(builder_.arguments()), offset);
  }

  const spirv::Shader& shader_;
  uint32_t tile_width_;
  ir::Builder builder_;
};

}  // namespace

RayShader::RayShader(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache)
    : shader_(std::move(shader)),
      origin_{stage_name(shader_->stage()) + (" " + shader_->entry_point()), std::move(pipeline_cache)} {}

const routine::Routine& RayShader::routine_for(const spirv::Resources& resources, uint32_t tile_width) const {
  // The shader's own key, and then the width if it matters.
  std::vector<uint32_t> words(shader_->key_words() + 1);
  const std::span key = std::span(words).first(shader_->key_words());
  shader_->read_key(resources, key);
  words.back() = shader_->reflection().input_words(BuiltIn::LaunchId) != 0 ? tile_width : 1;
  const routine::KeyBytes bytes = std::as_bytes(std::span(words));
  if (const routine::Routine* found = routines_.find(bytes)) return *found;
  if (routines_.size() >= kMaxSpecialisedRoutines) shader_->generalise_key(key);
  return routines_.get(bytes, [&] {
    return std::make_unique<routine::Routine>(RayEnvironment(*shader_, words.back()).build(key), origin_);
  });
}

const routine::Routine& RayShader::representative_routine() const {
  const routine::Routine* newest = nullptr;
  routines_.for_each([&](const routine::Routine& routine) { newest = &routine; });
  if (newest != nullptr) return *newest;
  return routines_.get({}, [&] {
    return std::make_unique<routine::Routine>(RayEnvironment(*shader_, shader_->lanes()).build({}), origin_);
  });
}

}  // namespace scoria::rays
