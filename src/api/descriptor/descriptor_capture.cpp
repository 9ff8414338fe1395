// descriptorBufferCaptureReplay. A descriptor is the same bytes in a replay if the addresses in it are. That of memory
// is replayed with the memory; an object's capture data is the address that it adds itself, or 0.

#include <cstring>

#include "api/device/device.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/resource/capture_address.h"
#include "api/resource/image.h"
#include "api/resource/image_view.h"
#include "api/resource/sparse_range.h"

namespace scoria::api {
namespace {

void write_address(const void* pointer, void* data) {
  if (data == nullptr) fail_null_argument();
  const auto address = reinterpret_cast<uint64_t>(pointer);
  std::memcpy(data, &address, kCaptureDataBytes);
}

const void* address_of(const SparseRange* range) { return range != nullptr ? range->data() : nullptr; }

void get_buffer_data(Device& /*device*/, const VkBufferCaptureDescriptorDataInfoEXT& info, void* data) {
  write_address(address_of(object_of<Buffer>(info.buffer).sparse_range()), data);
}

void get_image_data(Device& /*device*/, const VkImageCaptureDescriptorDataInfoEXT& info, void* data) {
  write_address(address_of(object_of<Image>(info.image).sparse_range()), data);
}

void get_view_data(Device& /*device*/, const VkImageViewCaptureDescriptorDataInfoEXT& info, void* data) {
  write_address(object_of<ImageView>(info.imageView).descriptor().tables, data);
}

void get_sampler_data(Device& /*device*/, const VkSamplerCaptureDescriptorDataInfoEXT& /*info*/, void* data) {
  write_address(nullptr, data);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetBufferOpaqueCaptureDescriptorDataEXT, get_buffer_data),
                    SCORIA_ENTRY(vkGetImageOpaqueCaptureDescriptorDataEXT, get_image_data),
                    SCORIA_ENTRY(vkGetImageViewOpaqueCaptureDescriptorDataEXT, get_view_data),
                    SCORIA_ENTRY(vkGetSamplerOpaqueCaptureDescriptorDataEXT, get_sampler_data))

}  // namespace
}  // namespace scoria::api
