// Whatever a heap holds and whatever indexes it, shaders stay inside the device's memory.

#include <algorithm>
#include <array>
#include <cstring>
#include <random>

#include "api/heaps/heap_gpu.h"

namespace scoria::test {
namespace {

constexpr auto kPushIndex = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT;
constexpr auto kPushAddress = VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT;

struct Push {
  uint64_t out;
  uint32_t offset;  // in the resource heap
  uint32_t sampler_offset;
};

// Uses the bytes at one offset as each type of descriptor.
class AnyDescriptor {
 public:
  enum Use { kBuffer, kImage, kCube, kImageAtomic, kTexelBuffer, kUseCount };

  explicit AnyDescriptor(HeapGpu& gpu) : gpu_(gpu), out_(gpu.buffer(kUseCount * 4)) {
    pipeline_ = gpu.heaps.compute_pipeline(
        compute_shader(R"(
          layout(binding = 0) buffer Out { uint result[]; };
          layout(binding = 1) buffer Data { uint words[]; };
          layout(binding = 2) uniform usampler2D picture;
          layout(binding = 3) uniform usamplerCube cube;
          layout(binding = 4, r32ui) uniform uimage2D counters;
          layout(binding = 5, r32ui) uniform uimageBuffer texels;
          void main() {
            result[0] = words[words.length() - 1];
            result[1] = textureLod(picture, vec2(0.5), 0).x;
            result[2] = textureLod(cube, vec3(0, 0, -1), 0).x;
            result[3] = imageAtomicOr(counters, imageSize(counters) - 1, 0);
            result[4] = imageAtomicOr(texels, imageSize(texels) - 1, 0);
          })"),
        {mapping(0, 0, kPushAddress, {.pushAddressOffset = 0}),
         mapping(0, 1, kPushIndex, {.pushIndex = {0, 8, 1, 0, nullptr, VK_FALSE, 0, 12, 1}}, 5)});
  }

  Words at(uint32_t offset, uint32_t sampler_offset = 0) {
    gpu_.dispatch(pipeline_, Push{out_.address, offset, sampler_offset});
    return out_.read<uint32_t>();
  }

 private:
  HeapGpu& gpu_;
  Buffer out_;
  Pipeline pipeline_;
};

const Words kNothing(AnyDescriptor::kUseCount, 0);

// Writes descriptors of an image, a buffer and a texel buffer to three slots, and then frees what they describe.
void write_stale_descriptors(HeapGpu& gpu, uint32_t first_slot) {
  const VkImageCreateInfo image_info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                     .imageType = VK_IMAGE_TYPE_2D,
                                     .format = VK_FORMAT_R32_UINT,
                                     .extent = {256, 256, 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT};
  Image image{.aspects = VK_IMAGE_ASPECT_COLOR_BIT, .info = {.format = VK_FORMAT_R32_UINT}};
  Buffer buffer{.size_bytes = 1 << 20};
  const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, buffer.size_bytes};
  VK_CHECK(vkAllocateMemory(gpu, &allocation, nullptr, &buffer.memory));
  VK_CHECK(vkMapMemory(gpu, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.data));
  std::memset(buffer.data, 1, buffer.size_bytes);
  buffer.address = reinterpret_cast<uint64_t>(buffer.data);
  VK_CHECK(vkCreateImage(gpu, &image_info, nullptr, &image.handle));
  VK_CHECK(vkBindImageMemory(gpu, image, buffer.memory, 0));
  gpu.heaps.write(first_slot, image);
  gpu.heaps.write(first_slot + 1, buffer);
  gpu.heaps.write(first_slot + 2, buffer, VK_FORMAT_R32_UINT);
  vkDestroyImage(gpu, image, nullptr);
  vkFreeMemory(gpu, buffer.memory, nullptr);
}

}  // namespace

TEST_CASE("what is not a live descriptor of the right type reads as zero") {
  HeapGpu gpu;
  AnyDescriptor use(gpu);
  const Image later = gpu.texel(6);
  gpu.heaps.write(0, sampler_create_info({}));
  gpu.heaps.write(0, gpu.buffer(Words{1, 2}));
  gpu.heaps.write(1, gpu.texel(3));
  gpu.heaps.write(2, gpu.buffer(Words{1, 4}), VK_FORMAT_R32_UINT);
  gpu.heaps.write(3, gpu.image({.format = VK_FORMAT_R8_UINT, .width = 64}, std::vector<uint8_t>(64, 5)));
  gpu.heaps.write(4, gpu.buffer(Words(64, 5)), VK_FORMAT_R8_UINT);
  CHECK(use.at(0) == Words{2, 0, 0, 0, 0});
  CHECK(use.at(kStride) == Words{0, 3, 0, 3, 0});
  CHECK(use.at(2 * kStride) == Words{0, 0, 0, 0, 4});
  CHECK(use.at(3 * kStride) == Words{0, 5, 0, 0, 0});
  CHECK(use.at(4 * kStride) == kNothing);
  CHECK(use.at(kStride, ~0U)[AnyDescriptor::kImage] == 3);

  write_stale_descriptors(gpu, 5);
  gpu.heaps.write(8, later);
  for (const uint32_t slot : {5, 6, 7, 9, 64, 1 << 24}) CHECK(use.at(slot * kStride) == kNothing);
  for (const uint32_t offset : {kStride + 4, Heaps::kSlots * kStride - 4, ~0U}) CHECK(use.at(offset) == kNothing);

  std::mt19937 random(1);
  std::ranges::generate(gpu.heaps.resources().span<uint32_t>().subspan(9 * kStride / 4), random);
  for (uint32_t slot = 9; slot < 20; ++slot) CHECK(use.at(slot * kStride) == kNothing);
}

TEST_CASE("any bytes make a sampler that stays inside its image") {
  HeapGpu gpu;
  const Image picture = gpu.image({.width = 4, .height = 4, .levels = 3});
  gpu.run([&](Commands commands) {
    const VkClearColorValue white{.float32 = {1, 1, 1, 1}};
    const VkImageSubresourceRange range = picture.range();
    vkCmdClearColorImage(commands, picture, VK_IMAGE_LAYOUT_GENERAL, &white, 1, &range);
  });
  const Buffer out = gpu.buffer(4);
  gpu.heaps.write(0, out);
  gpu.heaps.write(1, picture);
  const Pipeline pipeline = gpu.heaps.compute_pipeline(compute_shader(R"(
        layout(binding = 0) buffer Out { float result; };
        layout(binding = 1) uniform sampler2D picture;
        void main() { result = textureGrad(picture, vec2(0.5), vec2(0.01, 0), vec2(0, 0.02)).x; })"),
                                                       {at_slot(0, 0), at_slot(1, 1)});
  std::mt19937 random(2);
  for (uint32_t round = 0; round < 6; ++round) {
    std::ranges::generate(gpu.heaps.samplers().span<uint32_t>(), [&] { return round == 0 ? ~0U : random(); });
    // The only colour outside the image is a sampler's border.
    std::ranges::fill(gpu.heaps.samplers().span<float>().subspan(4, 4), 1.0f);
    gpu.dispatch(pipeline, 0);
    CHECK(std::abs(out.read<float>()[0] - 1) < 0.01f);
  }
}

TEST_CASE("an address in a mapping reaches only live device memory") {
  HeapGpu gpu;
  const Buffer out = gpu.buffer(3 * 4);
  gpu.heaps.write(0, out);
  gpu.heaps.write(1, gpu.texel(8));
  gpu.heaps.write(2, gpu.texel(9));
  const Pipeline pipeline = gpu.heaps.compute_pipeline(
      compute_shader(R"(
        layout(binding = 0) buffer Out { uint result[]; };
        layout(binding = 1) buffer Direct { uint direct[]; };
        layout(binding = 2) buffer Indirect { uint indirect; };
        layout(binding = 3) uniform utexture2D picture;
        void main() {
          result[0] = direct[2] + direct[4];
          result[1] = indirect;
          result[2] = texelFetch(picture, ivec2(0), 0).x;
          direct[3] = 7;
        })"),
      {at_slot(0, 0), mapping(0, 1, kPushAddress, {.pushAddressOffset = 0}),
       mapping(0, 2, VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT, {.indirectAddress = {0, 0}}),
       mapping(0, 3, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT,
               {.indirectIndex = {kStride, 0, 8, kStride}})});

  std::array<uint64_t, 3> on_host = {gpu.buffer(Words{5}).address, 1, 1};
  const auto host_address = reinterpret_cast<uint64_t>(on_host.data());
  const Buffer live = gpu.buffer(std::vector<uint64_t>{on_host[0], 1});
  gpu.dispatch(pipeline, live.address);
  CHECK(out.read<uint32_t>() == Words{1, 5, 9});
  live.span<uint64_t>()[0] = host_address + 8;
  gpu.dispatch(pipeline, live.address);
  CHECK(out.read<uint32_t>() == Words{1, 0, 9});
  for (const uint64_t address :
       {host_address, uint64_t{0}, live.address + 16, live.address + (uint64_t{1} << 48), ~uint64_t{7}}) {
    gpu.dispatch(pipeline, address);
    CHECK(out.read<uint32_t>() == Words{0, 0, 8});
  }
  CHECK(on_host[1] == 1);
}

TEST_CASE("an image that replaces another while the shader runs is not read as that one") {
  HeapGpu gpu;
  gpu.heaps.write(0, gpu.heaps.resources());
  gpu.heaps.write(1, gpu.image({.format = VK_FORMAT_R32G32B32A32_UINT}, Words{1, 1, 1, 1}));
  gpu.heaps.write(2, gpu.image({.format = VK_FORMAT_R8_UINT, .width = 16384}, std::vector<uint8_t>(16384, 2)));
  const Buffer out = gpu.buffer(4);
  gpu.heaps.write(3, out);
  const Pipeline replace = gpu.heaps.compute_pipeline(
      compute_shader("layout(binding = 0) buffer Heap { uvec4 heap[]; }; void main() { heap[8] = heap[16]; }"),
      {at_slot(0, 0)});
  const Pipeline fetch = gpu.heaps.compute_pipeline(compute_shader(R"(
    layout(binding = 1) uniform utexture2D picture;
    layout(binding = 3) buffer Out { uint result; };
    void main() { result = texelFetch(picture, textureSize(picture, 0) - 1, 0).x; })"),
                                                    {at_slot(0, 0, 4)});
  gpu.run([&](Commands commands) {
    gpu.heaps.bind(commands);
    commands.dispatch(replace);
    commands.dispatch(fetch);
  });
  // With no barrier it may find either image, or neither.
  CHECK(out.read<uint32_t>()[0] <= 2);
}

TEST_CASE("a fetch from a combined image sampler needs no sampler heap") {
  const auto fetch = [] {
    HeapGpu gpu;
    const Buffer out = gpu.buffer(4);
    gpu.heaps.write(0, out);
    gpu.heaps.write(1, gpu.texel(7));
    const Pipeline pipeline = gpu.heaps.compute_pipeline(compute_shader(R"(
      layout(binding = 0) buffer Out { uint result; };
      layout(binding = 1) uniform usampler2D picture;
      void main() { result = texelFetch(picture, ivec2(0), 0).x; })"),
                                                         {at_slot(0, 0, 2)});
    gpu.run([&](Commands commands) {
      VK_FUNCTION(gpu, vkCmdBindResourceHeapEXT)(commands, &gpu.heaps.resource_binding());
      commands.dispatch(pipeline);
    });
    CHECK(out.read<uint32_t>() == Words{7});
  };
  CHECK(in_child_process({"SCORIA_CHECK=undefined"}, fetch).errors.empty());
}

TEST_CASE("bad heaps and mappings are refused, and a bad index is a finding") {
  const auto misuse = [] {
    HeapGpu gpu;
    const Spirv shader = compute_shader("layout(binding = 2) buffer Out { uint x; }; void main() { x = 1; }");
    for (const Mapping& wrong : {at_slot(0, 0, 2), mapping(0, 2, kPushAddress, {.pushAddressOffset = 252}),
                                 mapping(0, 2, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT, {.pushDataOffset = 0})}) {
      CHECK_THROWS_AS(gpu.heaps.compute_pipeline(shader, {wrong}), VulkanError);
    }
    VkBindHeapInfoEXT too_long = gpu.heaps.resource_binding();
    too_long.heapRange.size += 16;
    CHECK_THROWS_AS(
        gpu.record([&](Commands commands) { VK_FUNCTION(gpu, vkCmdBindResourceHeapEXT)(commands, &too_long); }),
        VulkanError);
    gpu.heaps.write(5, gpu.texel(1));
    gpu.dispatch(gpu.heaps.compute_pipeline(shader, {at_slot(2, 5)}), 0);
  };
  const std::string errors = in_child_process({"SCORIA_CHECK=undefined"}, misuse).errors;
  CAPTURE(errors);
  for (const char* message : {"set 0, binding 2, which has no mapping", "reads past maxPushDataSize",
                              "does not suit its resource", "is not inside live device memory", "check undefined:"}) {
    CHECK(contains(errors, message));
  }
}

TEST_CASE("a descriptor takes no more bytes than its type's size") {
  constexpr uint8_t kUntouched = 0xA5;
  HeapGpu gpu;
  const std::span<uint8_t> heap = gpu.heaps.resources().span<uint8_t>();
  std::ranges::fill(heap.first(3 * kStride), kUntouched);
  const Buffer buffer = gpu.buffer(64);
  gpu.heaps.write(0, buffer);
  gpu.heaps.write(1, buffer, VK_FORMAT_R32_UINT);
  gpu.heaps.write(2, gpu.texel(1));
  const VkDescriptorType types[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                                    VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE};
  const auto untouched = [&](std::span<const uint8_t> bytes) -> size_t {
    return std::ranges::count(bytes, +kUntouched);
  };
  const auto size_of = VK_INSTANCE_FUNCTION(gpu.instance(), vkGetPhysicalDeviceDescriptorSizeEXT);
  for (uint32_t slot = 0; slot < std::size(types); ++slot) {
    const VkDeviceSize size_bytes = size_of(gpu.physical_device(), types[slot]);
    REQUIRE(size_bytes < kStride);
    const std::span<const uint8_t> bytes = heap.subspan(slot * kStride, kStride);
    CHECK(untouched(bytes.first(size_bytes)) < size_bytes);
    CHECK(untouched(bytes.subspan(size_bytes)) == kStride - size_bytes);
  }
}

}  // namespace scoria::test
