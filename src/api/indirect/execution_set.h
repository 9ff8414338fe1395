#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "api/device/object.h"

namespace scoria::api {

inline constexpr uint32_t kMaxExecutionSetSize = 1U << 20;

// The pipelines or the shader objects that generated commands choose from by index. An element may be written while
// queues read others.
class ExecutionSet : public ObjectOf<VkIndirectExecutionSetEXT> {
 public:
  explicit ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info);

  // All four throw Error for an index past the end, and if the set holds the other kind of object. The getters also do
  // for an element that was never written.
  void set_pipeline(uint32_t index, VkPipeline pipeline);
  void set_shader(uint32_t index, VkShaderEXT shader);
  VkPipeline pipeline(uint32_t index) const;
  VkShaderEXT shader(uint32_t index) const;

 private:
  std::vector<std::atomic<VkPipeline>> pipelines_;
  std::vector<std::atomic<VkShaderEXT>> shaders_;
};

}  // namespace scoria::api
