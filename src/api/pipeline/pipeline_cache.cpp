#include "api/pipeline/pipeline_cache.h"

#include <cstring>
#include <span>

#include "api/device/device.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"

namespace scoria::api {
namespace {

using Header = VkPipelineCacheHeaderVersionOne;

Header own_header(const Device& device) {
  const VkPhysicalDeviceProperties properties = device_properties(device.physical_device()).core;
  Header header{sizeof(Header), VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID, properties.deviceID};
  std::memcpy(header.pipelineCacheUUID, properties.pipelineCacheUUID, VK_UUID_SIZE);
  return header;
}

VkResult get_pipeline_cache_data(Device&, PipelineCache& cache, size_t& size_bytes, void* data) {
  return cache.get_data(size_bytes, data);
}

void merge_pipeline_caches(Device&, PipelineCache& target, uint32_t count, const VkPipelineCache* sources) {
  for (const VkPipelineCache source : std::span(sources, count)) {
    target.content()->merge(*object_of<PipelineCache>(source).content());
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreatePipelineCache, create_object<PipelineCache, VkPipelineCacheCreateInfo>),
                    SCORIA_ENTRY(vkDestroyPipelineCache, destroy_object<PipelineCache>),
                    SCORIA_ENTRY(vkGetPipelineCacheData, get_pipeline_cache_data),
                    SCORIA_ENTRY(vkMergePipelineCaches, merge_pipeline_caches))

}  // namespace

PipelineCache::PipelineCache(Device& device, const VkPipelineCacheCreateInfo& info)
    : header_(own_header(device)), content_(std::make_shared<routine::CodeCache>()) {
  // Data that does not suit this device is no error: the cache just starts empty.
  if (info.initialDataSize < sizeof header_ || info.pInitialData == nullptr) return;
  if (std::memcmp(info.pInitialData, &header_, sizeof header_) != 0) return;
  content_->load(
      std::span(static_cast<const std::byte*>(info.pInitialData), info.initialDataSize).subspan(sizeof header_));
}

VkResult PipelineCache::get_data(size_t& size_bytes, void* data) const {
  if (data == nullptr) {
    size_bytes = sizeof header_ + content_->saved_size_bytes();
    return VK_SUCCESS;
  }
  if (size_bytes < sizeof header_) {
    size_bytes = 0;
    return VK_INCOMPLETE;
  }
  std::memcpy(data, &header_, sizeof header_);
  const auto saved = content_->save(std::span(static_cast<std::byte*>(data), size_bytes).subspan(sizeof header_));
  size_bytes = sizeof header_ + saved.size_bytes;
  return saved.complete ? VK_SUCCESS : VK_INCOMPLETE;
}

}  // namespace scoria::api
