// Images with sparse residency: their blocks, and transfers, sampling and storage with some of those unbound.

#include <array>
#include <cstring>

#include "api/harness/extended_gpu.h"
#include "api/sparse/checkerboard.h"

namespace scoria::test {
namespace {

using Bytes = std::vector<uint8_t>;
using Shape = std::array<uint32_t, 3>;

constexpr VkImageUsageFlags kTextureUsage =
    VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

struct Texture {
  ImageInfo info;
  VkExtent3D block;
  uint32_t texel_bytes;
  const char* sampler_type;
  const char* position;  // of a sample, from a vec3 `p` in the unit cube
  uint32_t texel_side = 1;
};

const Texture kTextures[] = {
    {{.width = 260, .height = 130, .levels = 9, .layers = 2}, {128, 128, 1}, 4, "2DArray", "vec3(p.xy * 1.2, p.z)"},
    {{.format = VK_FORMAT_R8_UNORM, .width = 70, .height = 33, .depth = 40, .levels = 7}, {64, 32, 32}, 1, "3D", "p"},
    {{.format = VK_FORMAT_R16G16B16A16_UNORM,
      .width = 130,
      .height = 130,
      .levels = 2,
      .layers = 6,
      .view_type = VK_IMAGE_VIEW_TYPE_CUBE},
     {128, 64, 1},
     8,
     "Cube",
     "p - 0.5"},
    {{.format = VK_FORMAT_R8G8B8_UNORM, .width = 130, .height = 129, .levels = 8}, {128, 128, 1}, 3, "2D", "p.xy"},
    {{.format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK, .width = 520, .height = 260, .levels = 10, .layers = 2},
     {512, 256, 1},
     8,
     "2DArray",
     "p",
     4},
    {{.format = VK_FORMAT_BC7_UNORM_BLOCK, .width = 260, .height = 256, .levels = 3},
     {256, 256, 1},
     16,
     "2D",
     "p.xy",
     4},
    {{.format = VK_FORMAT_BC3_UNORM_BLOCK,
      .width = 260,
      .height = 256,
      .levels = 3,
      .flags = VK_IMAGE_CREATE_SPARSE_ALIASED_BIT},
     {256, 256, 1},
     16,
     "2D",
     "p.xy",
     4},
};

// Writes noise to one level. Returns what the level should then hold.
Bytes write_noise(Gpu& gpu, const Checkerboard& board, const Texture& texture, uint32_t level) {
  const auto residency =
      board.texels([](uint32_t, uint32_t, uint32_t) { return uint8_t{1}; }, level, texture.texel_side);
  Bytes bytes(residency.size() * texture.texel_bytes);
  uint32_t state = level;
  for (uint8_t& byte : bytes) byte = (state = state * 1664525 + 1013904223) >> 24;
  gpu.write(board.image, bytes, {level});
  for (size_t texel = 0; texel < residency.size(); ++texel) {
    if (residency[texel] == 0) std::memset(&bytes[texel * texture.texel_bytes], 0, texture.texel_bytes);
  }
  return bytes;
}

Shape shape_of(const VkSparseImageFormatProperties& properties) {
  return {properties.imageGranularity.width, properties.imageGranularity.height, properties.imageGranularity.depth};
}

}  // namespace

TEST_CASE("sparse images have the standard block shapes, and a mip tail for each layer") {
  Gpu gpu;
  const struct {
    VkFormat format;
    VkImageType type;
    VkSampleCountFlagBits samples;
    std::vector<Shape> shapes;
  } kCases[] = {
      {VK_FORMAT_R8_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {{256, 256, 1}}},
      {VK_FORMAT_R32G32_UINT, VK_IMAGE_TYPE_3D, VK_SAMPLE_COUNT_1_BIT, {{32, 16, 16}}},
      {VK_FORMAT_R16_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_4_BIT, {{128, 64, 1}}},
      {VK_FORMAT_R32G32B32A32_SFLOAT, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_8_BIT, {{16, 32, 1}}},
      {VK_FORMAT_ASTC_5x4_UNORM_BLOCK, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {{320, 256, 1}}},
      {VK_FORMAT_D32_SFLOAT_S8_UINT, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {{128, 128, 1}, {256, 256, 1}}},
      {VK_FORMAT_R32G32B32_SFLOAT, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {{64, 64, 1}}},
      {VK_FORMAT_R8_UNORM, VK_IMAGE_TYPE_1D, VK_SAMPLE_COUNT_1_BIT, {}},
  };
  for (const auto& [format, type, samples, expected] : kCases) {
    INFO(format);
    const VkPhysicalDeviceSparseImageFormatInfo2 info{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SPARSE_IMAGE_FORMAT_INFO_2, nullptr, format, type, samples, kTextureUsage};
    std::vector<Shape> shapes;
    for (const auto& properties :
         enumerate<VkSparseImageFormatProperties>(vkGetPhysicalDeviceSparseImageFormatProperties, gpu.physical_device(),
                                                  format, type, samples, info.usage, info.tiling)) {
      shapes.push_back(shape_of(properties));
    }
    CHECK(shapes == expected);
    uint32_t count = 0;
    vkGetPhysicalDeviceSparseImageFormatProperties2(gpu.physical_device(), &info, &count, nullptr);
    CHECK(count == expected.size());
  }

  // The two levels before the tail have 16 and 4 blocks, and then comes one of a block exactly.
  const Image image = gpu.image({.width = 512, .height = 512, .levels = 10, .layers = 3, .flags = kSparseImage});
  const VkImageSparseMemoryRequirementsInfo2 info{VK_STRUCTURE_TYPE_IMAGE_SPARSE_MEMORY_REQUIREMENTS_INFO_2, nullptr,
                                                  image};
  VkSparseImageMemoryRequirements2 sparse{VK_STRUCTURE_TYPE_SPARSE_IMAGE_MEMORY_REQUIREMENTS_2};
  uint32_t count = 1;
  vkGetImageSparseMemoryRequirements2(gpu, &info, &count, &sparse);
  CHECK(sparse.memoryRequirements.imageMipTailFirstLod == 3);
  CHECK(sparse.memoryRequirements.imageMipTailSize == 65536);
  VkMemoryRequirements whole;
  vkGetImageMemoryRequirements(gpu, image, &whole);
  CHECK(whole.size == 3 * (16 + 4 + 1 + 1) * 65536);
}

TEST_CASE("a sparse image is copied and sampled like an ordinary one with zeros for its unbound blocks") {
  Gpu gpu;
  const Texture& texture = kTextures[GENERATE(range(size_t{0}, std::size(kTextures)))];
  INFO(texture.info.format);
  ImageInfo info = texture.info;
  info.usage = kTextureUsage;
  const Checkerboard board(gpu, info, texture.block);
  info.flags = 0;
  const Image twin = gpu.image(info);
  std::vector<Bytes> levels(info.levels);
  for (uint32_t level = 0; level < info.levels; ++level) levels[level] = write_noise(gpu, board, texture, level);
  for (uint32_t level = 0; level < info.levels; ++level) {
    Bytes bytes(levels[level].size());
    gpu.read_bytes(board.image, {level}, bytes.data(), bytes.size());
    CHECK((bytes == levels[level]));
    gpu.write(twin, levels[level], {level});
  }

  VkSampler sampler =
      gpu.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR,
                   info.depth > 1 ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : VK_SAMPLER_ADDRESS_MODE_REPEAT});
  const std::array results = {gpu.buffer(4096 * 16), gpu.buffer(4096 * 16)};
  const std::string source = std::string("layout(binding = 0) uniform sampler") + texture.sampler_type + R"( picture;
    layout(local_size_x = 64) in;
    layout(binding = 1) buffer Result { vec4 result[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
      vec3 p = fract(vec3(0.8191725, 0.6710436, 0.5497005) * i);
      result[i] = textureLod(picture, )" +
                             texture.position + ", i < 3072 ? 0 : i % 37 / 4.0); }";
  const Pipeline pipeline =
      gpu.compute_pipeline({.shader = compute_shader(source), .bindings = {sampled(board.image, sampler), results[0]}});
  const DescriptorSet of_twin = gpu.descriptor_set({sampled(twin, sampler), results[1]});
  gpu.run([&](Commands commands) {
    commands.dispatch(pipeline, 64);
    commands.bind(pipeline, of_twin);
    vkCmdDispatch(commands, 64, 1, 1);
  });
  CHECK((results[0].read<float>() == results[1].read<float>()));
}

TEST_CASE("a compressed sparse image shows the blocks of whatever memory is bound now") {
  Gpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
                                 .width = 1024,
                                 .height = 256,
                                 .usage = kTextureUsage,
                                 .flags = kSparseImage});
  const Image halves = gpu.image({.width = 2});
  VkDeviceMemory memory = gpu.allocate({65536, 65536, ~0U});
  const auto bind_half = [&](int32_t half) {
    const std::array<VkSparseImageMemoryBind, 2> binds = {
        {{{image.aspects}, {512 * (1 - half), 0, 0}, {512, 256, 1}},
         {{image.aspects}, {512 * half, 0, 0}, {512, 256, 1}, memory}}};
    const VkSparseImageMemoryBindInfo info{image, 2, binds.data()};
    VK_CHECK(bind_sparse(gpu, {.imageBindCount = 1, .pImageBinds = &info}));
  };
  const auto colors = [&] {
    const VkImageSubresourceLayers level{image.aspects, 0, 0, 1};
    const VkImageBlit blit{level, {{}, {1024, 256, 1}}, level, {{}, {2, 1, 1}}};
    gpu.run([&](Commands commands) {
      vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, halves, VK_IMAGE_LAYOUT_GENERAL, 1, &blit,
                     VK_FILTER_NEAREST);
    });
    return gpu.read<Rgba8>(halves);
  };
  // A block of zeros is opaque black. In the others, all texels have the first colour, which is red.
  bind_half(0);
  gpu.write(image, std::vector<uint64_t>(256 * 64, 0xF800));
  CHECK(colors() == std::vector{kRed, kBlack});
  bind_half(1);
  CHECK(colors() == std::vector{kBlack, kRed});
}

TEST_CASE("a sparse instruction says whether it read an unbound texel") {
  Gpu gpu;
  const Checkerboard board(gpu, {.format = VK_FORMAT_R32_SFLOAT, .width = 256, .height = 256, .levels = 2},
                           {128, 128, 1});
  gpu.write(board.image, std::vector<float>(256 * 256, 1));
  const Buffer result = gpu.buffer(16 * 4 * sizeof(float));
  VkSampler sampler =
      gpu.sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, 1,
                   VK_COMPARE_OP_NEVER, VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE});
  const Image ordinary = gpu.image({});
  // Lane i is at x = 124 + i / 2, so lane 7 is on the centre of the last resident texel.
  gpu.compute(R"(#version 460
    #extension GL_ARB_sparse_texture2 : require
    layout(local_size_x = 16) in;
    layout(binding = 0) uniform sampler2D picture;
    layout(binding = 1, r32f) uniform image2D storage;
    layout(binding = 2) uniform sampler2D ordinary;
    layout(binding = 3) buffer Result { vec4 result[]; };
    uint bit(int code, uint place) { return sparseTexelsResidentARB(code) ? 1 << place : 0; }
    void main() {
      uint i = gl_LocalInvocationIndex;
      vec2 at = vec2(124 + i / 2.0, 10.5);
      vec4 filtered, fetched, loaded, other;
      uint bits = bit(sparseTextureLodARB(picture, at / 256, 0, filtered), 0) |
                  bit(sparseTexelFetchARB(picture, ivec2(at), 0, fetched), 1) |
                  bit(sparseImageLoadARB(storage, ivec2(at), loaded), 2) |
                  bit(sparseTextureGatherARB(picture, at / 256, other), 3) |
                  bit(sparseTextureLodARB(picture, vec2(0.1), i % 2 * 0.5, other), 4) |
                  bit(sparseTextureLodARB(picture, vec2(2, 0.1), 0, other), 5) |
                  bit(sparseTextureLodARB(ordinary, at, 0, other), 6);
      result[i] = vec4(filtered.x, fetched.x, loaded.x, bits);
    })",
              {sampled(board.image, sampler),
               {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                VkDescriptorImageInfo{{},
                                      gpu.view(board.image, VK_IMAGE_VIEW_TYPE_2D, {board.image.aspects, 0, 1, 0, 1}),
                                      VK_IMAGE_LAYOUT_GENERAL}},
               sampled(ordinary, sampler),
               result});
  for (uint32_t i = 0; i < 16; ++i) {
    INFO(i);
    // A texel of no weight is gathered, but not filtered. The second level is unbound, and the border is not.
    const uint32_t bits = (i < 8 ? 0b111 : 0) | (i < 7 ? 0b1000 : 0) | (i % 2 == 0 ? 0b10000 : 0) | 0b1100000;
    const float nearest = i < 8 ? 1 : 0;
    CHECK(result.read<std::array<float, 4>>()[i] ==
          std::array{i == 8 ? 0.5F : nearest, nearest, nearest, static_cast<float>(bits)});
  }
}

TEST_CASE("stores, atomics, clears and blits change only the resident blocks of an image") {
  Gpu gpu;
  const bool is_3d = GENERATE(false, true);
  const ImageInfo info{
      .format = VK_FORMAT_R32_UINT, .width = is_3d ? 48U : 144, .height = is_3d ? 33U : 129, .depth = is_3d ? 17U : 1};
  const Checkerboard board(gpu, info, is_3d ? VkExtent3D{32, 32, 16} : VkExtent3D{128, 128, 1});
  const Image plain = gpu.image(info);
  const auto number = [](uint32_t x, uint32_t y, uint32_t z) { return 3 + x + 256 * y + 65536 * z; };
  gpu.compute(
      std::string(is_3d ? "#define IMAGE uimage3D\n#define AT ivec3" : "#define IMAGE uimage2D\n#define AT ivec2") + R"(
    layout(local_size_x = 16) in;
    layout(binding = 0, r32ui) volatile uniform IMAGE sparse;
    layout(binding = 1, r32ui) uniform IMAGE plain;
    void main() {
      uvec3 id = gl_GlobalInvocationID;
      imageStore(sparse, AT(id), uvec4(1 + id.x + 256 * id.y + 65536 * id.z));
      imageAtomicAdd(sparse, AT(id), 2);
      imageStore(plain, AT(id), uvec4(imageAtomicMax(sparse, AT(id), 1)));
    })",
      {board.image, plain}, info.width / 16, info.height, info.depth);
  CHECK((gpu.read<uint32_t>(plain) == board.texels(number)));
  CHECK((gpu.read<uint32_t>(board.image) == board.texels(number)));

  const auto [width, height, depth] =
      VkOffset3D{static_cast<int32_t>(info.width), static_cast<int32_t>(info.height), static_cast<int32_t>(info.depth)};
  const VkImageSubresourceLayers level{plain.aspects, 0, 0, 1};
  const VkImageBlit mirror{level, {{width, 0, 0}, {0, height, depth}}, level, {{}, {width, height, depth}}};
  gpu.run([&](Commands commands) {
    vkCmdBlitImage(commands, plain, VK_IMAGE_LAYOUT_GENERAL, board.image, VK_IMAGE_LAYOUT_GENERAL, 1, &mirror,
                   VK_FILTER_NEAREST);
  });
  const auto mirrored = [&](uint32_t x, uint32_t y, uint32_t z) {
    return board.is_resident(info.width - 1 - x, y, z) ? number(info.width - 1 - x, y, z) : 0;
  };
  CHECK((gpu.read<uint32_t>(board.image) == board.texels(mirrored)));

  const VkClearColorValue nine{.uint32 = {9}};
  const VkImageSubresourceRange range = board.image.range();
  gpu.run([&](Commands commands) {
    vkCmdClearColorImage(commands, board.image, VK_IMAGE_LAYOUT_GENERAL, &nine, 1, &range);
  });
  CHECK((gpu.read<uint32_t>(board.image) == board.texels([](uint32_t, uint32_t, uint32_t) { return 9U; })));
}

TEST_CASE("views of some slices of a sparse 3D image start inside a block") {
  ExtendedGpu gpu(
      {{"VK_EXT_image_sliced_view_of_3d", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT},
       {"VK_EXT_image_2d_view_of_3d", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_2D_VIEW_OF_3D_FEATURES_EXT},
       {"VK_KHR_maintenance9", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_FEATURES_KHR}},
      Validate::No);
  const Checkerboard board(gpu,
                           {.format = VK_FORMAT_R32_UINT,
                            .width = 64,
                            .height = 32,
                            .depth = 32,
                            .flags = VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT},
                           {32, 32, 16});
  const VkImageViewSlicedCreateInfoEXT slices{VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, 13, 6};
  Image slab = board.image;
  slab.view = gpu.create(vkCreateImageView, vkDestroyImageView,
                         {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                          &slices,
                          0,
                          slab,
                          VK_IMAGE_VIEW_TYPE_3D,
                          slab.info.format,
                          {},
                          slab.range()});
  Image flat = board.image;
  flat.view = gpu.view(flat, VK_IMAGE_VIEW_TYPE_2D, {flat.aspects, 0, 1, 21, 1});
  gpu.write(board.image, std::vector<uint32_t>(64 * 32 * 32));
  gpu.compute(R"(
    layout(local_size_x = 64) in;
    layout(binding = 0, r32ui) coherent uniform uimage3D slab;
    layout(binding = 1, r32ui) coherent uniform uimage2D slice;
    void main() {
      ivec3 at = ivec3(gl_GlobalInvocationID);
      imageStore(slab, at, uvec4(at.z + 10));
      imageAtomicAdd(slab, at, 3);
      if (at.z == 0) imageAtomicAdd(slice, at.xy, 21);
    })",
              {slab, flat}, 1, 32, 6);
  const auto written = [](uint32_t, uint32_t, uint32_t z) { return (z >= 13 && z < 19) || z == 21 ? z : 0; };
  CHECK((gpu.read<uint32_t>(board.image) == board.texels(written)));
}

TEST_CASE("the hazard check finds the texel of a sparse image that a shader reads") {
  const ProcessResult child = in_child_process({"SCORIA_CHECK=hazards"}, [] {
    Gpu gpu({.validate = false});
    const Checkerboard board(gpu, {.width = 256, .height = 256}, {128, 128, 1});
    const Buffer texel = gpu.buffer(16);
    const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
      layout(binding = 0, rgba8) uniform image2D picture;
      layout(binding = 1) buffer Result { vec4 color; };
      void main() { color = imageLoad(picture, ivec2(130, 140)); })"),
                                                    .bindings = {board.image, gpu.buffer(16)}});
    for (const int32_t x : {131, 130}) {
      const VkBufferImageCopy region{0, 0, 0, {board.image.aspects, 0, 0, 1}, {x, 140, 0}, {1, 1, 1}};
      gpu.run([&](Commands commands) {
        vkCmdCopyBufferToImage(commands, texel, board.image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        commands.dispatch(pipeline);
      });
      if (x == 131) std::fputs("apart\n", stderr);
    }
  });
  CHECK((child.errors.starts_with("apart\n") && contains(child.errors, "check hazards:")));
}

TEST_CASE("poison fills only the resident blocks of a sparse image") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    Gpu gpu({.validate = false});
    const Checkerboard board(gpu, {.width = 130, .height = 128}, {128, 128, 1});
    CHECK((gpu.read<Rgba8>(board.image) == board.texels([](uint32_t, uint32_t, uint32_t) { return kWhite; })));
  });
}

}  // namespace scoria::test
