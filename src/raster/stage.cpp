#include "raster/stage.h"

#include <array>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/builder.h"

namespace scoria::raster {
namespace {

// Past this many routines, new ones are no longer specialised on images and samplers.
constexpr uint32_t kMaxSpecialisedVariants = 32;

// Nearly all keys fit, and then a look-up allocates nothing.
constexpr size_t kUsualKeyWords = 256;

template <typename T, typename Make>
const T& find_variant(routine::Variants<T>& variants, const spirv::Shader& shader, routine::KeyBytes state_key,
                      const spirv::Resources* resources, const Make& make) {
  const size_t shader_words = resources != nullptr ? shader.key_words() : 0;
  const size_t words = shader_words + divide_up(state_key.size(), sizeof(uint32_t));
  std::array<uint32_t, kUsualKeyWords> usual;
  std::vector<uint32_t> long_key(words > kUsualKeyWords ? words : 0);
  uint32_t* storage = long_key.empty() ? usual.data() : long_key.data();

  const std::span<uint32_t> shader_key(storage, shader_words);
  if (shader_words != 0) shader.read_key(*resources, shader_key);
  std::memcpy(storage + shader_words, state_key.data(), state_key.size());
  const routine::KeyBytes key(reinterpret_cast<const std::byte*>(storage), shader_key.size_bytes() + state_key.size());
  if (const T* found = variants.find(key)) return *found;

  if (shader_words != 0 && variants.size() >= kMaxSpecialisedVariants) shader.generalise_key(shader_key);
  return variants.get(key, [&] { return make(shader_key); });
}

}  // namespace

Stage::Stage(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache)
    : shader_(std::move(shader)),
      reflection_(&shader_->reflection()),
      origin_{std::string(stage_name(shader_->stage())) + " " + shader_->entry_point(), std::move(pipeline_cache)} {
  if (shader_->stage() == ShaderStage::Fragment) {
    varyings_ = varying_layout_of(*reflection_);
  } else {
    slots_ = stage_slots_of(*shader_);
  }
  if (has_workgroups(shader_->stage()))
    workgroup_variants_ = std::make_unique<routine::Variants<compute::WorkgroupCode>>();
}

const routine::Routine& Stage::routine_for(routine::KeyBytes state_key, const spirv::Resources* resources,
                                           FunctionRef<void(ir::Builder&, std::span<const uint32_t>)> emit) {
  return find_variant(variants_, *shader_, state_key, resources, [&](std::span<const uint32_t> shader_key) {
    ir::Builder builder(shader_->subgroup_size());
    emit(builder, shader_key);
    return std::make_unique<routine::Routine>(builder.finish(), origin_);
  });
}

const compute::WorkgroupCode& Stage::workgroup_code_for(routine::KeyBytes state_key, const spirv::Resources* resources,
                                                        WorkgroupWriter write) {
  return find_variant(*workgroup_variants_, *shader_, state_key, resources, [&](std::span<const uint32_t> shader_key) {
    return std::make_unique<compute::WorkgroupCode>(
        *shader_, [&](const compute::RoutineForm& form) { return write(shader_key, form); }, origin_);
  });
}

const routine::Routine* Stage::latest_routine() const {
  const routine::Routine* latest = nullptr;
  if (workgroup_variants_ != nullptr) {
    workgroup_variants_->for_each([&](const compute::WorkgroupCode& code) { latest = &code.routine; });
  } else {
    variants_.for_each([&](const routine::Routine& routine) { latest = &routine; });
  }
  return latest;
}

}  // namespace scoria::raster
