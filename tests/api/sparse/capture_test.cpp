// Capture and replay of device addresses and of descriptors.

#include <cstdlib>
#include <sstream>

#include "api/harness/extended_gpu.h"
#include "api/sparse/sparse_buffer.h"

namespace scoria::test {
namespace {

constexpr VkMemoryAllocateFlags kCapturedMemory =
    VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;

// An address of 0 is for the capture.
VkDeviceMemory captured_memory(Device& gpu, VkDeviceSize size_bytes, uint64_t& address, const void* next = nullptr) {
  const VkMemoryOpaqueCaptureAddressAllocateInfo replay{VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO,
                                                        next, address};
  const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, &replay, kCapturedMemory};
  VkDeviceMemory memory = gpu.allocate({size_bytes, 1, ~0U}, &flags);
  const VkDeviceMemoryOpaqueCaptureAddressInfo info{VK_STRUCTURE_TYPE_DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO,
                                                    nullptr, memory};
  address = vkGetDeviceMemoryOpaqueCaptureAddress(gpu, &info);
  return memory;
}

// What a capture tool keeps of a buffer.
struct Recorded {
  uint64_t buffer = 0;
  uint64_t memory = 0;
  VkDeviceAddress address = 0;
};

// Small, huge, exported and sparse.
constexpr uint32_t kBufferKinds = 4;

Buffer captured_buffer(Device& gpu, uint32_t kind, Recorded& recorded) {
  const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                  VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr,
                                            external.handleTypes};
  const VkBufferOpaqueCaptureAddressCreateInfo replay{VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO,
                                                      kind == 2 ? &external : nullptr, recorded.buffer};
  const VkDeviceSize memory_bytes = std::array<VkDeviceSize, kBufferKinds>{128, 4 << 20, 8192, kBlockBytes}[kind];
  VkDeviceMemory memory = captured_memory(gpu, memory_bytes, recorded.memory, kind == 2 ? &exported : nullptr);
  Buffer buffer{.size_bytes = 4};
  if (kind == 3) {
    buffer.handle = sparse_buffer(gpu, 1, 0, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT, &replay);
    VK_CHECK(bind_blocks(gpu, buffer, {block_bind(0, memory)}));
  } else {
    buffer.handle =
        gpu.create(vkCreateBuffer, vkDestroyBuffer,
                   {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &replay, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
                    4, VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    VK_CHECK(vkBindBufferMemory(gpu, buffer, memory, 64));
  }
  const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  recorded.buffer = vkGetBufferOpaqueCaptureAddress(gpu, &info);
  buffer.address = vkGetBufferDeviceAddress(gpu, &info);
  return buffer;
}

std::string capture_buffers() {
  Gpu gpu({.extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME}, .validate = false});
  std::ostringstream text;
  for (uint32_t kind = 0; kind < kBufferKinds; ++kind) {
    Recorded recorded;
    recorded.address = captured_buffer(gpu, kind, recorded).address;
    text << recorded.buffer << ' ' << recorded.memory << ' ' << recorded.address << ' ';
  }
  return text.str();
}

void replay_buffers() {
  Gpu gpu({.extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME}, .validate = false});
  const char* capture = std::getenv("CAPTURE");
  std::istringstream text(capture != nullptr ? capture : "");
  std::array<Recorded, kBufferKinds> recorded;
  for (Recorded& each : recorded) text >> each.buffer >> each.memory >> each.address;
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(buffer_reference) buffer Pointer { uint word; };
    layout(push_constant) uniform Push { Pointer target; };
    void main() { target.word = 42; })")});
  for (uint32_t kind = kBufferKinds; kind-- > 0;) {
    const Buffer buffer = captured_buffer(gpu, kind, recorded[kind]);
    REQUIRE(buffer.address == recorded[kind].address);
    gpu.run([&](Commands commands) {
      commands.push(pipeline, recorded[kind].address);
      commands.dispatch(pipeline);
    });
    CHECK(read_words(gpu, buffer) == Words{42});
  }

  const auto result_of = [&](uint32_t kind, Recorded taken) {
    try {
      captured_buffer(gpu, kind, taken);
    } catch (const VulkanError& error) {
      return error.result();
    }
    return VK_SUCCESS;
  };
  CHECK(result_of(0, {.memory = recorded[0].memory}) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  CHECK(result_of(0, {.memory = 12345}) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  CHECK(result_of(0, {.memory = uint64_t{1} << 63}) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  CHECK(result_of(0, {.buffer = recorded[0].memory}) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  CHECK(result_of(0, {.buffer = recorded[0].buffer}) == VK_SUCCESS);  // only memory and sparse buffers own addresses
  CHECK(result_of(3, {.buffer = recorded[3].buffer}) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  CHECK(result_of(1, {}) == VK_SUCCESS);
}

// The capture data of a buffer, an image, a view and a sampler.
using CaptureData = std::array<std::array<uint8_t, 64>, 4>;

// Makes the objects on a device of their own, and returns their descriptors.
std::vector<uint8_t> make_descriptors(CaptureData& data, bool replays) {
  ExtendedGpu gpu({{"VK_EXT_descriptor_buffer", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT}},
                  Validate::No);
  std::array<VkOpaqueCaptureDescriptorDataCreateInfoEXT, 4> chains;
  const auto next = [&](size_t index) {
    chains[index] = {VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT, nullptr, data[index].data()};
    return replays ? &chains[index] : nullptr;
  };
  const Buffer buffer = sparse_buffer(gpu, 1, 0, VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT, next(0));
  const Image image = gpu.image({.width = 4,
                                 .levels = 2,
                                 .flags = kSparseImage | VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                 .next = next(1)});
  VkImageView view = gpu.create(vkCreateImageView, vkDestroyImageView,
                                {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                 next(2),
                                 VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                 image,
                                 VK_IMAGE_VIEW_TYPE_2D,
                                 image.info.format,
                                 {},
                                 image.range()});
  VkSampler sampler = gpu.create(
      vkCreateSampler, vkDestroySampler,
      {VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, next(3), VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT});
  const auto capture = [&]<class Info>(size_t index, VkResult (*get)(VkDevice, const Info*, void*), const Info& info) {
    VK_CHECK(get(gpu, &info, data[index].data()));
  };
  capture(0, VK_FUNCTION(gpu, vkGetBufferOpaqueCaptureDescriptorDataEXT),
          {VK_STRUCTURE_TYPE_BUFFER_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, buffer});
  capture(1, VK_FUNCTION(gpu, vkGetImageOpaqueCaptureDescriptorDataEXT),
          {VK_STRUCTURE_TYPE_IMAGE_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, image});
  capture(2, VK_FUNCTION(gpu, vkGetImageViewOpaqueCaptureDescriptorDataEXT),
          {VK_STRUCTURE_TYPE_IMAGE_VIEW_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, view});
  capture(3, VK_FUNCTION(gpu, vkGetSamplerOpaqueCaptureDescriptorDataEXT),
          {VK_STRUCTURE_TYPE_SAMPLER_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, sampler});

  const auto sizes = gpu.extension_properties<VkPhysicalDeviceDescriptorBufferPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
  const VkDescriptorImageInfo combined{sampler, view, VK_IMAGE_LAYOUT_GENERAL};
  const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr, buffer.address, 16};
  std::vector<uint8_t> bytes;
  const auto append = [&](VkDescriptorType type, VkDescriptorDataEXT source, size_t size_bytes) {
    const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, type, source};
    bytes.resize(bytes.size() + size_bytes);
    VK_FUNCTION(gpu, vkGetDescriptorEXT)(gpu, &info, size_bytes, &bytes[bytes.size() - size_bytes]);
  };
  append(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, {.pCombinedImageSampler = &combined},
         sizes.combinedImageSamplerDescriptorSize);
  append(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {.pStorageBuffer = &range}, sizes.storageBufferDescriptorSize);
  return bytes;
}

}  // namespace

// ThreadSanitizer lets a program map nothing at the addresses that captures use.
TEST_CASE("another process replays captured buffers at the same addresses, in any order", "[unsanitized]") {
  const ProcessResult capture = in_child_process({}, capture_buffers);
  CHECK(contains(in_child_process({"CAPTURE=" + capture.output}, replay_buffers).errors, "are not free"));
}

TEST_CASE("replayed objects have the descriptors of the captured ones", "[unsanitized]") {
  CaptureData data{};
  const std::vector<uint8_t> captured = make_descriptors(data, false);
  CaptureData other{};
  CHECK(make_descriptors(other, false) != captured);
  CHECK(make_descriptors(data, true) == captured);
}

}  // namespace scoria::test
