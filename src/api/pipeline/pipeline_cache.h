#pragma once

#include <cstddef>
#include <memory>

#include "api/device/object.h"
#include "compiler/routine/code_cache.h"

namespace scoria::api {

class Device;

class PipelineCache : public ObjectOf<VkPipelineCache> {
 public:
  PipelineCache(Device& device, const VkPipelineCacheCreateInfo& info);

  // Pipelines share it, because their code is compiled when it gets hot, long after they were created.
  const std::shared_ptr<routine::CodeCache>& content() const { return content_; }

  // As vkGetPipelineCacheData.
  VkResult get_data(size_t& size_bytes, void* data) const;

 private:
  VkPipelineCacheHeaderVersionOne header_;
  std::shared_ptr<routine::CodeCache> content_;
};

}  // namespace scoria::api
