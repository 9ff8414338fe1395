#include <array>

#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using enum Output::Kind;

constexpr uint32_t kMebi = 1 << 20;

void fill_with_unit_floats(const Buffer& buffer, uint32_t seed) {
  uint32_t index = scene::scramble(seed);
  for (float& value : buffer.span<float>()) value = scene::scramble_to_unit(index++);
}

Buffer zeros(Device& device, size_t word_count) { return device.buffer(word_count * sizeof(uint32_t)); }

Buffer random_floats(Device& device, size_t count, uint32_t seed) {
  const Buffer buffer = zeros(device, count);
  fill_with_unit_floats(buffer, seed);
  return buffer;
}

Buffer random_words(Device& device, size_t count, uint32_t mask = ~0u) {
  const Buffer buffer = zeros(device, count);
  uint32_t index = 0;
  for (uint32_t& word : buffer.span<uint32_t>()) word = scene::scramble(index++) & mask;
  return buffer;
}

Image storage_image(Device& device, uint32_t width, uint32_t height) {
  return device.image(
      {.width = width,
       .height = height,
       .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
}

Pipeline kernel(Device& device, const std::string& name, const std::vector<Binding>& bindings) {
  return device.compute_pipeline({.shader = scene::load_shader(name + ".comp"), .bindings = bindings});
}

template <class Constants>
std::function<void()> one_dispatch(Device& device, const Pipeline& pipeline, const Constants& constants, uint32_t x,
                                   uint32_t y = 1) {
  return replay(device, [&](Commands commands) {
    commands.push(pipeline, constants);
    commands.dispatch(pipeline, x, y);
  });
}

Prepared saxpy(Device& device, uint32_t) {
  const Buffer x = random_floats(device, 16 * kMebi, 1);
  const Buffer y = random_floats(device, 16 * kMebi, 2);
  return {one_dispatch(device, kernel(device, "saxpy", {x, y}), 0.5f, kMebi / 256, 16), output_of(y, Floats),
          [y] { fill_with_unit_floats(y, 2); }};
}

Prepared matmul(Device& device, uint32_t) {
  constexpr uint32_t kSize = 512;
  const Buffer product = zeros(device, kSize * kSize);
  const Pipeline pipeline = kernel(
      device, "matmul", {random_floats(device, kSize * kSize, 1), random_floats(device, kSize * kSize, 2), product});
  return {one_dispatch(device, pipeline, kSize, kSize / 16, kSize / 16), output_of(product, Floats)};
}

Prepared reduction(Device& device, uint32_t) {
  constexpr uint32_t kCount = 4 * kMebi;
  constexpr uint32_t kPerGroup = 512;
  const Buffer partial_sums = zeros(device, kCount / kPerGroup);
  const Buffer sums = zeros(device, kCount / kPerGroup / kPerGroup);
  const Pipeline first = kernel(device, "reduction", {random_floats(device, kCount, 1), partial_sums});
  const DescriptorSet second = device.descriptor_set({partial_sums, sums});
  const auto passes = [&](Commands commands) {
    commands.dispatch(first, kCount / kPerGroup);
    commands.barrier();
    commands.bind(first, second);
    vkCmdDispatch(commands, kCount / kPerGroup / kPerGroup, 1, 1);
  };
  return {replay(device, passes), output_of(sums, Floats)};
}

Prepared scan(Device& device, uint32_t) {
  constexpr uint32_t kCount = 2 * kMebi;
  const Buffer sums = zeros(device, kCount);
  const Pipeline pipeline = kernel(device, "scan", {random_words(device, kCount), sums});
  return {replay(device, [&](Commands commands) { commands.dispatch(pipeline, kCount / 256); }),
          output_of(sums, Integers)};
}

Prepared histogram(Device& device, uint32_t) {
  const Buffer totals = zeros(device, 256);
  const Pipeline pipeline = kernel(device, "histogram", {random_words(device, 4 * kMebi), totals});
  const auto passes = [&](Commands commands) {
    vkCmdFillBuffer(commands, totals, 0, VK_WHOLE_SIZE, 0);
    commands.barrier();
    commands.dispatch(pipeline, 1000);
  };
  return {replay(device, passes), output_of(totals, Integers)};
}

Prepared mandelbrot(Device& device, uint32_t scale) {
  constexpr uint32_t kStepLimit = 128;
  const Image picture = storage_image(device, 1280 * scale, 960);
  return {one_dispatch(device, kernel(device, "mandelbrot", {picture}), kStepLimit, picture.info.width / 16,
                       picture.info.height / 16),
          output_of(device, picture)};
}

Prepared nbody(Device& device, uint32_t) {
  constexpr uint32_t kBodies = 4096;
  const Buffer accelerations = zeros(device, 4 * kBodies);
  const Pipeline pipeline = kernel(device, "nbody", {random_floats(device, 4 * kBodies, 1), accelerations});
  return {one_dispatch(device, pipeline, kBodies, kBodies / 128), output_of(accelerations, Floats)};
}

Prepared blur(Device& device, uint32_t) {
  constexpr uint32_t kWidth = 1920;
  constexpr uint32_t kHeight = 1080;
  const Image sharp = storage_image(device, kWidth, kHeight);
  const Image halfway = storage_image(device, kWidth, kHeight);
  const Image blurred = storage_image(device, kWidth, kHeight);
  device.write(sharp, scene::paving_pixels(kWidth, kHeight));
  const Pipeline pipeline = kernel(device, "blur", {sharp, halfway});
  const DescriptorSet second = device.descriptor_set({halfway, blurred});
  const auto passes = [&](Commands commands) {
    commands.push(pipeline, std::array{1, 0});
    commands.dispatch(pipeline, kWidth / 8, kHeight / 8);
    commands.barrier();
    commands.bind(pipeline, second);
    commands.push(pipeline, std::array{0, 1});
    vkCmdDispatch(commands, kWidth / 8, kHeight / 8, 1);
  };
  return {replay(device, passes), output_of(device, blurred)};
}

Prepared transform(Device& device, uint32_t) {
  constexpr uint32_t kPoints = 2 * kMebi;
  std::array<float, 16> matrix;
  for (uint32_t i = 0; i < matrix.size(); ++i) matrix[i] = scene::scramble_to_unit(i);
  const Buffer moved = zeros(device, 4 * kPoints);
  const Pipeline pipeline = kernel(device, "transform", {random_floats(device, 4 * kPoints, 1), moved});
  return {one_dispatch(device, pipeline, matrix, kPoints / 64), output_of(moved, Floats)};
}

Prepared particles(Device& device, uint32_t) {
  constexpr uint32_t kParticles = 1'000'000;
  constexpr uint32_t kFloatsEach = 12;
  const Buffer after = zeros(device, kFloatsEach * kParticles);
  const Pipeline pipeline = kernel(device, "particles", {random_floats(device, kFloatsEach * kParticles, 1), after});
  return {one_dispatch(device, pipeline, 0.016f, kParticles / 256 + 1), output_of(after, Floats)};
}

Prepared heat(Device& device, uint32_t) {
  constexpr uint32_t kSize = 2048;
  const Buffer after = zeros(device, kSize * kSize);
  const Pipeline pipeline = kernel(device, "heat", {random_floats(device, kSize * kSize, 1), after});
  return {one_dispatch(device, pipeline, kSize, kSize / 16, kSize / 16), output_of(after, Floats)};
}

constexpr uint32_t kWeightsAcross = 4096;

Prepared matvec(Device& device, const char* shader, const Buffer& weights) {
  const Buffer product = zeros(device, kWeightsAcross);
  const Pipeline pipeline = kernel(device, shader, {weights, random_floats(device, kWeightsAcross, 1), product});
  return {one_dispatch(device, pipeline, kWeightsAcross, kWeightsAcross), output_of(product, Floats)};
}

Prepared matvec_f16(Device& device, uint32_t) {
  VkPhysicalDevice16BitStorageFeatures storage{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_16BIT_STORAGE_FEATURES};
  VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &storage};
  vkGetPhysicalDeviceFeatures2(device.physical_device(), &features);
  if (!storage.storageBuffer16BitAccess) throw Unsupported("storageBuffer16BitAccess");

  // Pairs of halves from 1/8 to 1/4, of either sign.
  const Buffer weights = random_words(device, kWeightsAcross * kWeightsAcross / 2, 0x83ff83ff);
  for (uint32_t& pair : weights.span<uint32_t>()) pair |= 0x30003000;
  return matvec(device, "matvec_f16", weights);
}

Prepared matvec_q4(Device& device, uint32_t) {
  constexpr uint32_t kBlocks = kWeightsAcross * kWeightsAcross / 32;
  constexpr uint32_t kWordsEach = 5;
  const Buffer weights = random_words(device, kBlocks * kWordsEach);
  const std::span<float> scales = weights.span<float>();
  for (uint32_t block = 0; block < kBlocks; ++block)
    scales[block * kWordsEach] = 0.05f * scene::scramble_to_unit(block);
  return matvec(device, "matvec_q4", weights);
}

// With `dependent`, each dispatch takes the one before as its input; otherwise each has a slice of its own.
Prepared small_dispatches(Device& device, bool dependent) {
  constexpr uint32_t kDispatches = 400;
  constexpr uint32_t kValuesEach = 4096;
  const Buffer values = random_floats(device, (dependent ? 1 : kDispatches) * kValuesEach, 1);
  const Pipeline pipeline = kernel(device, "relax", {values});
  const auto steps = [&](Commands commands) {
    commands.bind(pipeline);
    for (uint32_t step = 0; step < kDispatches; ++step) {
      commands.push(pipeline, dependent ? 0 : step * kValuesEach);
      vkCmdDispatch(commands, kValuesEach / 64, 1, 1);
      if (dependent) commands.barrier();
    }
  };
  return {replay(device, steps), output_of(values, Floats), [values] { fill_with_unit_floats(values, 1); }};
}

Prepared dependent_dispatches(Device& device, uint32_t) { return small_dispatches(device, true); }
Prepared independent_dispatches(Device& device, uint32_t) { return small_dispatches(device, false); }

Prepared radix_sort(Device& device, uint32_t) {
  constexpr uint32_t kKeys = kMebi / 2;
  constexpr uint32_t kGroups = kKeys / (128 * 8);
  const Buffer counts = zeros(device, 16 * kGroups);
  const Buffer halfway = zeros(device, kKeys);
  const Buffer sorted = zeros(device, kKeys);
  const std::vector<Binding> first = {random_words(device, kKeys), halfway, counts};
  const std::array stages = {kernel(device, "radix_count", first), kernel(device, "radix_scan", first),
                             kernel(device, "radix_scatter", first)};
  const std::array later = {device.descriptor_set({sorted, halfway, counts}),
                            device.descriptor_set({halfway, sorted, counts})};
  const auto passes = [&](Commands commands) {
    for (uint32_t pass = 0; pass < 8; ++pass) {
      for (const Pipeline& stage : stages) {
        commands.bind(stage, pass == 0 ? stage.set : later[pass % 2]);
        commands.push(stage, std::array{4 * pass, kGroups});
        vkCmdDispatch(commands, &stage == &stages[1] ? 1 : kGroups, 1, 1);
        commands.barrier();
      }
    }
  };
  return {replay(device, passes), output_of(sorted, Integers)};
}

}  // namespace

std::vector<Workload> compute_workloads() {
  return {
      {"saxpy", "y = a x + y on 16M floats", saxpy},
      {"matmul", "512x512 matrix product with shared-memory tiles", matmul},
      {"reduction", "sum of 4M floats by halving in shared memory", reduction},
      {"scan", "prefix sums of 2M integers in shared memory", scan},
      {"histogram", "16M bytes counted with shared and global atomics", histogram},
      {"mandelbrot", "1280x960, a divergent loop of up to 128 steps", mandelbrot, true},
      {"nbody", "all forces between 4,096 bodies", nbody},
      {"blur", "separable nine-tap blur of a 1080p storage image", blur},
      {"transform", "a matrix times each of 2M vec4", transform},
      {"particles", "a time step for 1M structures of 48 bytes", particles},
      {"heat", "five-point stencil on 2048x2048 floats, 2D workgroups", heat},
      {"matvec_f16", "4096x4096 matrix of 16-bit floats times a vector", matvec_f16},
      {"matvec_q4", "4096x4096 matrix of 4-bit blocks times a vector", matvec_q4},
      {"dependent", "400 dispatches of 4,096 invocations, with a barrier after each", dependent_dispatches},
      {"independent", "the same with no barriers, on slices of their own", independent_dispatches},
      {"radix_sort", "512K keys, four bits a pass", radix_sort},
  };
}

}  // namespace scoria::benchmark
