// residencyNonResidentStrict for buffers: an unbound block reads as zero, whatever has been written to it.

#include "api/harness/extended_gpu.h"
#include "api/sparse/sparse_buffer.h"

namespace scoria::test {
namespace {

// Only the middle one of its three blocks is bound.
Buffer partly_bound_buffer(Gpu& gpu, VkBufferUsageFlags usage = 0) {
  const Buffer buffer = sparse_buffer(gpu, 3, usage);
  VK_CHECK(bind_blocks(gpu, buffer, {block_bind(1, block_memory(gpu, 1))}));
  fill_block(gpu, buffer, 1, 0);
  return buffer;
}

}  // namespace

TEST_CASE("a shader's stores and atomics to unbound blocks are dropped at once") {
  Gpu gpu;
  const Buffer seen = gpu.buffer(32 * 4 * sizeof(uint32_t));
  const auto bindings = [&](const Buffer& buffer) {
    VkBufferView view = gpu.create(
        vkCreateBufferView, vkDestroyBufferView,
        {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, VK_FORMAT_R32_UINT, 0, VK_WHOLE_SIZE});
    return std::vector<Binding>{buffer, {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, view}, seen};
  };
  const Buffer ordinary = gpu.buffer(3 * kBlockBytes);
  // The first subgroup's lanes are in two blocks, and the second's all in the last.
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) volatile buffer Data { uint words[]; };
    layout(binding = 1, r32ui) volatile uniform uimageBuffer texels;
    layout(binding = 2) buffer Seen { uvec4 seen[]; };
    layout(buffer_reference, scalar, buffer_reference_align = 4) volatile buffer Pointer { uint word; };
    layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Vector { uvec4 all; };
    layout(push_constant) uniform Push { uint64_t address; };
    void main() {
      uint lane = gl_LocalInvocationIndex;
      uint i = (lane < 16 ? lane % 2 : 2) * 16384 + 8 + lane * 8;
      words[i] = 1;
      Pointer(address + 4 * (i + 1)).word = 2;
      imageStore(texels, int(i + 2), uvec4(3));
      atomicAdd(words[i + 3], 4);
      imageAtomicAdd(texels, int(i + 3), 4);
      seen[lane] = uvec4(words[i], Pointer(address + 4 * (i + 1)).word, imageLoad(texels, int(i + 2)).x,
                         atomicOr(words[i + 3], 0));
      if (lane < 2) Vector(address + 65536 * (lane + 1) - 4).all = uvec4(5, 6, 7, 9);
    })"),
                                                  .bindings = bindings(ordinary)});
  const auto run = [&](const Buffer& buffer, const DescriptorSet& set, const std::array<bool, 3>& is_bound) {
    gpu.run([&](Commands commands) {
      commands.bind(pipeline, set);
      commands.push(pipeline, buffer.address);
      vkCmdDispatch(commands, 1, 1, 1);
    });
    Words expected(3 * kBlockWords);
    Words expected_seen;
    for (uint32_t lane = 0; lane < 32; ++lane) {
      const uint32_t block = lane < 16 ? lane % 2 : 2;
      const Words written = is_bound[block] ? Words{1, 2, 3, 8} : Words(4);
      std::ranges::copy(written, &expected[block * kBlockWords + 8 + lane * 8]);
      expected_seen.insert(expected_seen.end(), written.begin(), written.end());
    }
    for (uint32_t block = 0; block < 2; ++block) {
      if (is_bound[block]) expected[(block + 1) * kBlockWords - 1] = 5;
      if (is_bound[block + 1]) std::ranges::copy(Words{6, 7, 9}, &expected[(block + 1) * kBlockWords]);
    }
    CHECK(seen.read<uint32_t>() == expected_seen);
    CHECK((read_words(gpu, buffer) == expected));
  };
  // The pipeline first runs while the process has no sparse buffer.
  run(ordinary, pipeline.set, {true, true, true});
  const Buffer sparse = partly_bound_buffer(gpu);
  run(sparse, gpu.descriptor_set(bindings(sparse)), {false, true, false});
}

TEST_CASE("transfers, query results and markers leave unbound blocks zero") {
  ExtendedGpu gpu({{"VK_AMD_buffer_marker"}});
  const Buffer sparse = partly_bound_buffer(gpu);
  const Buffer twos = gpu.buffer(Words(3 * kBlockWords, 2));
  const Image threes = gpu.image({.width = 300, .height = 150}, Words(300 * 150, 3));
  const VkBufferCopy region{0, 12, 3 * kBlockBytes - 24};
  const auto after = [&](const Recorder& recorder) {
    gpu.run(recorder);
    return read_blocks(gpu, sparse);
  };
  CHECK(after([&](Commands commands) { vkCmdFillBuffer(commands, sparse, 4, VK_WHOLE_SIZE, 1); }) == Words{0, 1, 0});
  CHECK(after([&](Commands commands) { vkCmdCopyBuffer(commands, twos, sparse, 1, &region); }) == Words{0, 2, 0});
  CHECK(after([&](Commands commands) { commands.copy(threes, sparse); }) == Words{0, 3, 0});
  VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TIMESTAMP, 1);
  CHECK(after([&](Commands commands) {
          vkCmdUpdateBuffer(commands, sparse, kBlockBytes - 4, 8, Words{3, 3}.data());
          VK_FUNCTION(gpu, vkCmdWriteBufferMarkerAMD)(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, sparse, 0, 1);
          vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0);
          vkCmdCopyQueryPoolResults(commands, pool, 0, 1, sparse, 2 * kBlockBytes, 16,
                                    VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
        }) == Words{0, 3, 0});
}

TEST_CASE("transform feedback leaves unbound blocks zero") {
  ExtendedGpu gpu({{"VK_EXT_transform_feedback", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT}});
  const Buffer sparse = partly_bound_buffer(gpu, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                                                     VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT);
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = vertex_shader(R"(
    layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 16) out uvec4 result;
    void main() { gl_Position = vec4(0); result = uvec4(6); })"),
                                                   .fragment = color_shader("vec4(1)")});
  gpu.render(1, 1, [&](Commands commands) {
    const VkDeviceSize offset = kBlockBytes - 32;
    const VkDeviceSize counter_offset = 0;
    commands.bind(pipeline);
    VK_FUNCTION(gpu, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &sparse.handle, &offset, nullptr);
    VK_FUNCTION(gpu, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
    vkCmdDraw(commands, 4200, 1, 0, 0);
    VK_FUNCTION(gpu, vkCmdEndTransformFeedbackEXT)(commands, 0, 1, &sparse.handle, &counter_offset);
  });
  CHECK(read_blocks(gpu, sparse) == Words{0, 6, 0});
}

}  // namespace scoria::test
