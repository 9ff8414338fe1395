#include "fuzz/targets.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "gpu/check.h"
#include "gpu/device.h"
#include "gpu/needs.h"
#include "scene/files.h"

namespace scoria::fuzz {
namespace {

using namespace gpu;

const std::shared_ptr<Instance>& instance() {
  static const auto* const shared = new std::shared_ptr(std::make_shared<Instance>());
  return *shared;
}

// Making a device takes longer than most inputs do, so one serves until it is lost or has gathered many objects.
class ReusedDevice {
 public:
  Device& get() {
    constexpr uint32_t kMostUses = 100;
    if (uses_++ % kMostUses != 0) return *device_;
    const Needs needs{{VK_EXT_MESH_SHADER_EXTENSION_NAME},
                      {GPU_FEATURE(VkPhysicalDeviceMeshShaderFeaturesEXT, MESH_SHADER_FEATURES_EXT, taskShader),
                       GPU_FEATURE(VkPhysicalDeviceMeshShaderFeaturesEXT, MESH_SHADER_FEATURES_EXT, meshShader)}};
    device_.emplace(instance(), NeededDeviceInfo(needs).info());
    return *device_;
  }
  void run(const std::function<void(Commands)>& record) {
    if (device_->try_run(record) != VK_SUCCESS) uses_ = 0;
  }

 private:
  std::optional<Device> device_;
  uint32_t uses_ = 0;
};

enum class ExecutionModel : uint32_t { Vertex = 0, Fragment = 4, Compute = 5, Task = 5364, Mesh = 5365 };

ExecutionModel model_of(const Spirv& code) {
  constexpr uint32_t kOpEntryPoint = 15;
  constexpr size_t kHeaderWords = 5;
  for (size_t i = kHeaderWords; i + 1 < code.size(); i += std::max(code[i] >> 16, 1U)) {
    if ((code[i] & 0xFFFF) == kOpEntryPoint) return static_cast<ExecutionModel>(code[i + 1]);
  }
  return ExecutionModel::Compute;
}

// The lowest bits of the generator's number, which means nothing to a driver, pick the type of each descriptor.
std::vector<Binding> bindings_for(Device& device, const Spirv& code) {
  const Buffer buffer = device.buffer(1024);
  const Image image = device.image({.width = 4, .height = 4});
  const Binding kinds[] = {buffer, uniform(buffer), sampled(image, device.sampler()), image};
  std::vector<Binding> bindings;
  bindings.reserve(8);
  for (int i = 0; i < 8; ++i) bindings.push_back(kinds[code.at(2) >> 2 * i & 3]);
  return bindings;
}

void draw_with(ReusedDevice& reused, Device& device, const GraphicsPipelineInfo& info) {
  const Pipeline pipeline = device.graphics_pipeline(info);
  const Image target = device.image({.width = 4, .height = 4});
  reused.run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    commands.bind(pipeline);
    info.mesh.empty() ? vkCmdDraw(commands, 3, 1, 0, 0) : VK_FUNCTION(device, vkCmdDrawMeshTasksEXT)(commands, 1, 1, 1);
    commands.end_rendering();
  });
}

bool computes_squares(std::span<const uint8_t> cache_data) {
  static const Spirv squares = scene::load_shader("tiny.comp");
  Device device(instance(), {});
  const auto make_cache = [&](std::span<const uint8_t> data) {
    return device.create(vkCreatePipelineCache, vkDestroyPipelineCache,
                         {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
  };
  const VkPipelineCache loaded = make_cache(cache_data);
  const VkPipelineCache merged = make_cache({});
  VK_CHECK(vkMergePipelineCaches(device, merged, 1, &loaded));
  std::vector<uint8_t> saved(cache_data.size() / 2 + 1);
  size_t size_bytes = saved.size();
  vkGetPipelineCacheData(device, merged, &size_bytes, saved.data());

  const Buffer out = device.buffer(64 * sizeof(uint32_t));
  const Pipeline pipeline = device.compute_pipeline({.shader = squares, .bindings = {out}, .cache = merged});
  device.run([&](Commands commands) { commands.dispatch(pipeline); });
  return out.span<uint32_t>()[63] == 63 * 63;
}

}  // namespace

bool try_module(std::span<const uint8_t> bytes) {
  static const Spirv plain_vertex = scene::load_shader("fullscreen.vert");
  static const Spirv plain_mesh = scene::load_shader("meshlet.mesh");
  Spirv code(std::max<size_t>(bytes.size() / sizeof(uint32_t), 3));
  std::copy_n(bytes.begin(), bytes.size() / sizeof(uint32_t) * sizeof(uint32_t),
              reinterpret_cast<uint8_t*>(code.data()));
  try {
    static auto& reused = *new ReusedDevice();
    Device& device = reused.get();
    const std::vector<Binding> bindings = bindings_for(device, code);
    if (model_of(code) == ExecutionModel::Vertex) {
      draw_with(reused, device, {.vertex = code, .bindings = bindings});
    } else if (model_of(code) == ExecutionModel::Fragment) {
      draw_with(reused, device, {.vertex = plain_vertex, .fragment = code, .bindings = bindings});
    } else if (model_of(code) == ExecutionModel::Mesh) {
      draw_with(reused, device, {.mesh = code, .bindings = bindings});
    } else if (model_of(code) == ExecutionModel::Task) {
      // Not drawn: it may launch millions of workgroups, and their progress keeps the watchdog away.
      device.graphics_pipeline({.task = code, .mesh = plain_mesh, .bindings = bindings});
    } else {
      const Pipeline pipeline = device.compute_pipeline({.shader = code, .bindings = bindings});
      reused.run([&](Commands commands) { commands.dispatch(pipeline); });
    }
    return true;
  } catch (const VulkanError&) {
    return false;
  }
}

bool try_cache_data(std::span<const uint8_t> bytes) {
  VkPhysicalDeviceProperties properties{};
  vkGetPhysicalDeviceProperties(instance()->physical_device(), &properties);
  VkPipelineCacheHeaderVersionOne header{sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID,
                                         properties.deviceID};
  std::memcpy(header.pipelineCacheUUID, properties.pipelineCacheUUID, VK_UUID_SIZE);
  std::vector<uint8_t> with_header(sizeof header + bytes.size());
  std::memcpy(with_header.data(), &header, sizeof header);
  std::copy(bytes.begin(), bytes.end(), with_header.begin() + sizeof header);
  try {
    return computes_squares(bytes) && computes_squares(with_header);
  } catch (const VulkanError&) {
    return false;
  }
}

Inputs module_seeds() {
  constexpr size_t kGeneratorByte = 8;
  constexpr int kTypesOfThreeBindings = 64;
  Inputs seeds;
  for (const char* name : {"blur.comp",      "histogram.comp",  "mandelbrot.comp", "matmul.comp", "matvec_f16.comp",
                           "matvec_q4.comp", "particles.comp",  "reduction.comp",  "scan.comp",   "tiny.comp",
                           "finish.comp",    "fullscreen.vert", "object.vert",     "mesh.vert",   "raymarch.frag",
                           "textured.frag",  "material7.frag",  "sky.frag",        "cull.task",   "meshlet.mesh"}) {
    const Spirv code = scene::load_shader(name);
    const auto* first = reinterpret_cast<const uint8_t*>(code.data());
    std::vector<uint8_t>& seed = seeds.emplace_back(first, first + code.size() * sizeof(uint32_t));
    for (seed[kGeneratorByte] = 0; seed[kGeneratorByte] < kTypesOfThreeBindings && !try_module(seed);) {
      ++seed[kGeneratorByte];
    }
  }
  return seeds;
}

Inputs cache_seeds() {
  Device device(instance(), {});
  const VkPipelineCache cache =
      device.create(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  const Buffer buffer = device.buffer(1024);
  Inputs seeds;
  for (const char* name : {"tiny.comp", "saxpy.comp"}) {
    const Pipeline pipeline =
        device.compute_pipeline({.shader = scene::load_shader(name), .bindings = {buffer, buffer}, .cache = cache});
    device.run([&](Commands commands) { commands.dispatch(pipeline); });
    std::vector<uint8_t> data(1 << 20);
    size_t size_bytes = data.size();
    VK_CHECK(vkGetPipelineCacheData(device, cache, &size_bytes, data.data()));
    seeds.emplace_back(data.data() + sizeof(VkPipelineCacheHeaderVersionOne), data.data() + size_bytes);
  }
  return seeds;
}

}  // namespace scoria::fuzz
