#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "rays/pipeline/ray_shader.h"
#include "runtime/routine_context.h"

namespace scoria::rays {

inline constexpr uint32_t kMaxRecursionDepth = 31;
inline constexpr uint32_t kNoShader = VK_SHADER_UNUSED_KHR;

struct ShaderGroup {
  // The first word of its handle, whose others are zero. It follows from the group's shaders, so it is the same in a
  // library as in a pipeline that links it, and in a capture as in its replay.
  uint64_t key = 0;
  runtime::BindingTable table = runtime::BindingTable::Hit;
  // Indices of the program's shaders.
  uint32_t main = kNoShader;  // ray generation, miss, callable or closest hit
  uint32_t any_hit = kNoShader;
  uint32_t intersection = kNoShader;
};

// The shaders and groups of a ray pipeline, with those of its libraries. Immutable.
class Program {
 public:
  struct Parts {
    std::vector<std::shared_ptr<const RayShader>> shaders;
    std::vector<runtime::ShaderUse> uses;  // one for each shader
    std::vector<ShaderGroup> groups;
    uint32_t max_recursion_depth = 0;
    uint32_t added_ray_flags = 0;
  };

  explicit Program(Parts parts);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  const Parts& parts() const { return parts_; }
  const runtime::ShaderSet& shader_set() const { return shader_set_; }

  // Null if no group has that key, which is not zero.
  const ShaderGroup* find_group(uint64_t key) const {
    for (size_t place = key;; ++place) {
      const ShaderGroup& group = by_key_[place & (by_key_.size() - 1)];
      if (group.key == key) return &group;
      if (group.key == 0) return nullptr;
    }
  }

 private:
  Parts parts_;
  runtime::ShaderSet shader_set_;
  std::vector<ShaderGroup> by_key_;  // a hash table, at most half full
};

}  // namespace scoria::rays
