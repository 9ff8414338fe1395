#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.h"
#include "base/shader_stage.h"
#include "compiler/spirv/module.h"
#include "compiler/spirv/reflection.h"
#include "compiler/spirv/resources.h"
#include "runtime/shader_info.h"

namespace scoria::ir {
class Builder;
}

namespace scoria::runtime {
struct HeapTables;
}

namespace scoria::spirv {

class Environment;
struct HeapMapping;
struct Specialised;

// For a shader that uses descriptor heaps in place of a layout.
struct HeapInfo {
  const runtime::HeapTables* tables = nullptr;  // of its device
  const std::vector<HeapMapping>* mappings = nullptr;
};

// What this points to, the heaps' tables aside, is read only by the Shader's constructor.
struct ShaderInfo {
  ShaderStage stage = ShaderStage::Compute;
  std::string_view entry_point = "main";
  const VkSpecializationInfo* specialisation = nullptr;
  ResourceLayout layout{};
  HeapInfo heaps;
  uint32_t subgroup_size = 16;
  bool requires_subgroup_size = false;  // or else that is only the default
  // Accesses are bounds-checked regardless; these only say which ones SCORIA_CHECK=bounds lets pass.
  bool robust_uniform_buffers = false;
  bool robust_storage_buffers = false;
  bool null_descriptors = false;
  bool view_is_device_index = false;  // ViewIndex reads as 0
  bool has_sparse_residency = false;  // the device may have buffers or images with unbound blocks
  // Counts into the thread context's run_counts. With a profile, every shader does.
  bool instrumented = false;
};

// One entry point of a module, specialised and checked. Immutable, so any number of threads may use it.
class Shader {
 public:
  // Throws Error, saying why, if the shader is invalid, unsupported or past a limit. After that, emit does not refuse.
  Shader(std::shared_ptr<const Module> module, const ShaderInfo& info);
  ~Shader();
  Shader(const Shader&) = delete;
  Shader& operator=(const Shader&) = delete;

  const Module& module() const { return *module_; }
  ShaderStage stage() const;
  const std::string& entry_point() const;
  uint32_t subgroup_size() const;
  // The lane count for the builder given to emit: two subgroups' if its loops wait on their own arithmetic, and it
  // cannot tell.
  uint32_t lanes() const;
  bool instrumented() const;
  const Reflection& reflection() const;
  // Equal for shaders that emit the same code.
  Hash128 hash() const { return hash_; }

  // The code also depends on a key: the states of the images and samplers that the shader names by constant indices,
  // and whether it could write to a sparse resource.
  // Read it when the command runs, and make it part of the routine's key. Often it is empty.
  uint32_t key_words() const;
  void read_key(const Resources& resources, std::span<uint32_t> key) const;
  // Turns a key into one whose (slower) code suits any descriptors: for shaders that have had too many variants.
  void generalise_key(std::span<uint32_t> key) const;

  // Inlines the shader at the builder's position, for the lanes active there, helper lanes included. It may be called
  // inside loops: each pass is a fresh set of invocations. The shader's own loops poll. An empty key stands for a
  // general one.
  void emit(ir::Builder& builder, Environment& environment, std::span<const uint32_t> key) const;

  // One for each resource that it uses, in order, and with nothing in them that it does not.
  std::vector<HeapMapping> used_heap_mappings() const;

  // For reports and counters.
  const std::shared_ptr<const runtime::ShaderInfo>& info() const { return info_; }

 private:
  std::shared_ptr<const Module> module_;
  std::unique_ptr<const Specialised> specialised_;
  std::shared_ptr<const runtime::ShaderInfo> info_;
  Hash128 hash_;
};

}  // namespace scoria::spirv
