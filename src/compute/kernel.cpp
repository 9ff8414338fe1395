#include "compute/kernel.h"

#include <array>
#include <utility>
#include <vector>

namespace scoria::compute {
namespace {

// Past this many, a shader's new combinations of images and samplers share one slower routine.
constexpr uint32_t kMaxSpecialisedRoutines = 16;

}  // namespace

Kernel::Kernel(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache)
    : shader_(std::move(shader)), origin_{"compute " + shader_->entry_point(), std::move(pipeline_cache)} {}

const WorkgroupCode& Kernel::code_for_key(std::span<const uint32_t> key) const {
  return routines_.get(std::as_bytes(key), [&] { return std::make_unique<WorkgroupCode>(*shader_, key, origin_); });
}

const WorkgroupCode& Kernel::code_for(const spirv::Resources& resources) const {
  constexpr uint32_t kUsualKeyWords = 64;
  const uint32_t words = shader_->key_words();
  std::array<uint32_t, kUsualKeyWords> on_stack;
  std::vector<uint32_t> on_heap(words > kUsualKeyWords ? words : 0);
  const std::span<uint32_t> key(on_heap.empty() ? on_stack.data() : on_heap.data(), words);
  shader_->read_key(resources, key);
  if (const WorkgroupCode* found = routines_.find(std::as_bytes(key))) return *found;
  if (routines_.size() >= kMaxSpecialisedRoutines) shader_->generalise_key(key);
  return code_for_key(key);
}

const routine::Routine& Kernel::representative_routine() const {
  const routine::Routine* newest = nullptr;
  routines_.for_each([&](const WorkgroupCode& code) { newest = &code.routine; });
  return newest != nullptr ? *newest : code_for_key({}).routine;
}

}  // namespace scoria::compute
