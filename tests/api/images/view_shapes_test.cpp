// Views that shaders see in another shape than the image has.

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

VkImageView sliced_view(Gpu& gpu, const Image& image, uint32_t level, uint32_t first, uint32_t count) {
  const VkImageViewSlicedCreateInfoEXT sliced{VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, first,
                                              count};
  return gpu.create(vkCreateImageView, vkDestroyImageView,
                    {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                     .pNext = &sliced,
                     .image = image,
                     .viewType = VK_IMAGE_VIEW_TYPE_3D,
                     .format = image.info.format,
                     .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, level, 1, 0, 1}});
}

Binding storage(VkImageView view) {
  return {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VkDescriptorImageInfo{VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL}};
}

const Extension kSlicedViews{"VK_EXT_image_sliced_view_of_3d",
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT};

}  // namespace

TEST_CASE("a sliced view limits storage descriptors to its slices, and sampled ones not at all") {
  ExtendedGpu gpu({kSlicedViews}, Validate::No);
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .depth = 12, .levels = 2});
  gpu.write(image, Words{10, 11, 12, 13, 14, 15}, {.level = 1});
  const VkImageView middle = sliced_view(gpu, image, 1, 2, 2);
  const VkImageView rest = sliced_view(gpu, image, 1, 5, VK_REMAINING_3D_SLICES_EXT);
  const Buffer results = gpu.buffer(Words(6));
  gpu.compute(R"(
    layout(binding = 0, r32ui) uniform uimage3D middle;
    layout(binding = 1, r32ui) uniform uimage3D rest;
    layout(binding = 2) uniform usampler3D whole;
    layout(binding = 3) buffer Results { uint results[6]; };
    void main() {
      results = uint[](imageSize(middle).z, imageSize(rest).z, textureSize(whole, 0).z, imageLoad(middle, ivec3(0)).r,
                       imageAtomicAdd(rest, ivec3(0), 100), texelFetch(whole, ivec3(0), 0).r);
      imageStore(middle, ivec3(0, 0, 1), uvec4(7));
      imageStore(middle, ivec3(0, 0, 2), uvec4(8));  // outside the view
    })",
              {storage(middle), storage(rest), sampled(middle, gpu.sampler()), results});
  CHECK(results.read<uint32_t>() == Words{2, 1, 6, 12, 15, 10});
  CHECK(gpu.read<uint32_t>(image, {.level = 1}) == Words{10, 11, 12, 7, 14, 115});
}

TEST_CASE("a view of slices that its level lacks is refused") {
  const ProcessResult child = in_child_process({}, [] {
    ExtendedGpu gpu({kSlicedViews}, Validate::No);
    const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .depth = 12, .levels = 2});
    CHECK_THROWS(sliced_view(gpu, image, 1, 6, VK_REMAINING_3D_SLICES_EXT));
    CHECK_THROWS(sliced_view(gpu, image, 1, 2, UINT32_MAX - 1));
    CHECK_THROWS(sliced_view(gpu, image, 1, 2, 0));
  });
  CHECK(contains(child.errors, "the level lacks 0 slices from slice 2 on"));
}

TEST_CASE("a view of one layer serves as an array and as a plain image alike") {
  ExtendedGpu gpu({{"VK_KHR_maintenance11", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_11_FEATURES_KHR}},
                  Validate::No);
  const auto layer_one = [&](VkImageViewType image_type, VkImageViewType view_type) {
    const Image image = gpu.image({.format = VK_FORMAT_R32_UINT,
                                   .width = 2,
                                   .layers = 3,
                                   .view_type = image_type,
                                   .flags = VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR},
                                  Words{10, 11, 20, 21, 30, 31});
    return std::pair{image, gpu.view(image, view_type, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 1, 1})};
  };
  const auto [plain_image, plain] = layer_one(VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_2D);
  const auto [array_image, array] = layer_one(VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
  const VkImageView line = layer_one(VK_IMAGE_VIEW_TYPE_1D_ARRAY, VK_IMAGE_VIEW_TYPE_1D).second;
  const VkImageView lines = layer_one(VK_IMAGE_VIEW_TYPE_1D_ARRAY, VK_IMAGE_VIEW_TYPE_1D_ARRAY).second;
  const VkSampler sampler = gpu.sampler();
  const Buffer results = gpu.buffer(Words(6));
  gpu.compute(R"(
    layout(binding = 0) uniform usampler2DArray plain;
    layout(binding = 1) uniform usampler2D array;
    layout(binding = 2) uniform usampler1DArray line;
    layout(binding = 3) uniform usampler1D lines;
    layout(binding = 4, r32ui) uniform uimage2DArray stored_plain;
    layout(binding = 5, r32ui) uniform uimage2D stored_array;
    layout(binding = 6) buffer Results { uint results[6]; };
    void main() {
      results = uint[](textureSize(plain, 0).z, textureLod(plain, vec3(0.75, 0.5, 9), 0).r,
                       textureLod(array, vec2(0.75), 0).r, textureLod(line, vec2(0.75, 9), 0).r,
                       texelFetch(lines, 1, 0).r, imageSize(stored_plain).z);
      imageStore(stored_plain, ivec3(0), uvec4(7));
      imageStore(stored_array, ivec2(0), uvec4(8));
    })",
              {sampled(plain, sampler), sampled(array, sampler), sampled(line, sampler), sampled(lines, sampler),
               storage(plain), storage(array), results});
  CHECK(results.read<uint32_t>() == Words{1, 21, 21, 21, 21, 1});
  CHECK(gpu.read<uint32_t>(plain_image) == Words{10, 11, 7, 21, 30, 31});
  CHECK(gpu.read<uint32_t>(array_image) == Words{10, 11, 8, 21, 30, 31});
}

}  // namespace scoria::test
