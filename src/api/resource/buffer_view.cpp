#include "api/resource/buffer_view.h"

#include "api/device/device.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/error.h"
#include "format/features.h"

namespace scoria::api {

BufferView::BufferView(Device&, const VkBufferViewCreateInfo& info) {
  if ((format::buffer_features(format::info(info.format)) & VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT) == 0) {
    fail_unsupported("format %d cannot be used for texel buffers", info.format);
  }
  const std::span<std::byte> bytes = object_of<Buffer>(info.buffer).range(info.offset, info.range);
  descriptor_ = texture::describe_texel_buffer(info.format, bytes.data(), bytes.size());
}

namespace {

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateBufferView, create_object<BufferView, VkBufferViewCreateInfo>),
                    SCORIA_ENTRY(vkDestroyBufferView, destroy_object<BufferView>))

}  // namespace
}  // namespace scoria::api
