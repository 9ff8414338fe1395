// Fails each host allocation of a command in turn: those through the callbacks, and those through operator new.

#include <cstdlib>
#include <functional>
#include <new>

#include "api/objects/bare_driver.h"
#include "api/objects/layouts.h"

namespace {

// What the calling thread allocates while a command is being tried.
struct Ledger {
  bool open = false;
  long until_failure = 0;
  long live = 0;
};
thread_local Ledger ledger;

void* counted_allocate(size_t size_bytes, size_t alignment) {
  if (ledger.open && ledger.until_failure-- == 0) return nullptr;
  void* memory = nullptr;
  if (posix_memalign(&memory, alignment < sizeof(void*) ? sizeof(void*) : alignment, size_bytes) != 0) return nullptr;
  if (ledger.open) ++ledger.live;
  return memory;
}

void counted_free(void* memory) {
  if (ledger.open && memory != nullptr) --ledger.live;
  std::free(memory);
}

}  // namespace

// The driver shares these with the program that loads it.
void* operator new(size_t size_bytes, const std::nothrow_t& /*tag*/) noexcept {
  return counted_allocate(size_bytes, __STDCPP_DEFAULT_NEW_ALIGNMENT__);
}
void* operator new(size_t size_bytes) {
  if (void* memory = counted_allocate(size_bytes, __STDCPP_DEFAULT_NEW_ALIGNMENT__)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { counted_free(memory); }
void operator delete(void* memory, size_t /*size_bytes*/) noexcept { counted_free(memory); }

namespace scoria::test {
namespace {

constexpr VkAllocationCallbacks kCallbacks{
    .pfnAllocation = [](void*, size_t size_bytes, size_t alignment,
                        VkSystemAllocationScope) { return counted_allocate(size_bytes, alignment); },
    .pfnReallocation = [](void*, void*, size_t, size_t, VkSystemAllocationScope) -> void* { return nullptr; },
    .pfnFree = [](void*, void* memory) { counted_free(memory); },
};

// `attempt` makes something, destroys whatever it made, and gives the first result that was not a success.
void fail_each_allocation(const char* what, const std::function<VkResult()>& attempt) {
  INFO(what);
  // What the driver sets up once for the whole process is no leak.
  REQUIRE(attempt() == VK_SUCCESS);
  for (long survivors = 0;; ++survivors) {
    ledger = {.open = true, .until_failure = survivors};
    const VkResult result = attempt();
    ledger.open = false;
    const Ledger outcome = ledger;
    INFO("allocation " << survivors);
    REQUIRE(outcome.live == 0);
    if (outcome.until_failure >= 0) {
      REQUIRE(result == VK_SUCCESS);
      REQUIRE(survivors > 0);
      return;
    }
    REQUIRE(result == VK_ERROR_OUT_OF_HOST_MEMORY);
  }
}

template <class Info, class Handle>
void fail_creation(const char* what, VkDevice device,
                   VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                   void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
  fail_each_allocation(what, [&] {
    Handle object = VK_NULL_HANDLE;
    const VkResult result = make(device, &info, &kCallbacks, &object);
    if (result == VK_SUCCESS) destroy(device, object, &kCallbacks);
    return result;
  });
}

void make_instances_and_devices() {
  const std::vector<const char*> extensions{VK_KHR_MAINTENANCE_1_EXTENSION_NAME};
  BareInstance bare;
  const auto create_instance = BARE(nullptr, vkCreateInstance);
  const auto destroy_instance = BARE(bare, vkDestroyInstance);
  fail_each_allocation("instance", [&] {
    const VkInstanceCreateInfo info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkInstance instance = VK_NULL_HANDLE;
    const VkResult result = create_instance(&info, &kCallbacks, &instance);
    destroy_instance(instance, &kCallbacks);
    return result;
  });
  const auto create_device = BARE(bare, vkCreateDevice);
  const auto destroy_device = BARE(bare, vkDestroyDevice);
  fail_each_allocation("device", [&] {
    const VkDeviceCreateInfo info = BareInstance::device_info(extensions);
    VkDevice device = VK_NULL_HANDLE;
    const VkResult result = create_device(bare.physical_device(), &info, &kCallbacks, &device);
    destroy_device(device, &kCallbacks);
    return result;
  });
}

void make_simple_objects() {
  Gpu gpu({.validate = false});
  const VkSampler sampler = gpu.sampler();
  const VkDescriptorSetLayoutBinding binding = slot(0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, &sampler);
  const VkAttachmentDescription attachment{
      .format = VK_FORMAT_R8_UNORM, .samples = VK_SAMPLE_COUNT_1_BIT, .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_GENERAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  const Image image = gpu.image({.format = VK_FORMAT_R8_UNORM, .width = 4, .height = 4, .levels = 3});

  fail_creation("memory", gpu, vkAllocateMemory, vkFreeMemory, {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 64});
  fail_creation("buffer", gpu, vkCreateBuffer, vkDestroyBuffer,
                {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 64, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  fail_creation("view", gpu, vkCreateImageView, vkDestroyImageView,
                {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                 nullptr,
                 0,
                 image,
                 VK_IMAGE_VIEW_TYPE_2D,
                 image.info.format,
                 {},
                 image.range()});
  fail_creation("set layout", gpu, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
  fail_creation("render pass", gpu, vkCreateRenderPass, vkDestroyRenderPass,
                {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &attachment, 1, &subpass});
  fail_creation("fence", gpu, vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  fail_creation("semaphore", gpu, vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
  fail_creation("query pool", gpu, vkCreateQueryPool, vkDestroyQueryPool,
                {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 4});
  fail_creation("pipeline cache", gpu, vkCreatePipelineCache, vkDestroyPipelineCache,
                {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
}

void make_pipelines() {
  Gpu gpu({.validate = false});
  const Spirv code =
      compute_shader("layout(binding = 0) buffer Data { uint words[]; }; void main() { words[0] += 1; }");
  fail_creation("shader module", gpu, vkCreateShaderModule, vkDestroyShaderModule,
                {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 4 * code.size(), code.data()});
  gpu.compute_pipeline({.shader = code, .bindings = {gpu.buffer(4)}, .adjust = [&](VkComputePipelineCreateInfo& info) {
                          fail_each_allocation("compute pipeline", [&] {
                            VkPipeline pipeline = VK_NULL_HANDLE;
                            const VkResult result =
                                vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 1, &info, &kCallbacks, &pipeline);
                            vkDestroyPipeline(gpu, pipeline, &kCallbacks);
                            return result;
                          });
                        }});
  gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                         .fragment = color_shader("vec4(1)"),
                         .adjust = [&](GraphicsPipelineState& state) {
                           link_arrays(state);
                           const VkGraphicsPipelineCreateInfo& info = state.create_info;
                           fail_each_allocation("graphics pipeline", [&] {
                             VkPipeline pipeline = VK_NULL_HANDLE;
                             const VkResult result =
                                 vkCreateGraphicsPipelines(gpu, VK_NULL_HANDLE, 1, &info, &kCallbacks, &pipeline);
                             vkDestroyPipeline(gpu, pipeline, &kCallbacks);
                             return result;
                           });
                         }});
}

void fill_pools() {
  Gpu gpu({.validate = false});
  const VkDescriptorSetLayout layout = set_layout(gpu, {slot(0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)});
  fail_each_allocation("descriptor sets", [&] {
    const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2};
    const VkDescriptorPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 2, 1, &size};
    const VkDescriptorSetLayout layouts[] = {layout, layout};
    VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, VK_NULL_HANDLE, 2,
                                     layouts};
    VkDescriptorSet sets[2];
    VkResult result = vkCreateDescriptorPool(gpu, &pool_info, &kCallbacks, &info.descriptorPool);
    if (result == VK_SUCCESS) result = vkAllocateDescriptorSets(gpu, &info, sets);
    vkDestroyDescriptorPool(gpu, info.descriptorPool, &kCallbacks);
    return result;
  });

  const Buffer buffer = gpu.buffer(4);
  fail_each_allocation("recording", [&] {
    const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 2};
    VkCommandBuffer commands[2];
    VkResult result = vkCreateCommandPool(gpu, &pool_info, &kCallbacks, &info.commandPool);
    if (result == VK_SUCCESS) result = vkAllocateCommandBuffers(gpu, &info, commands);
    if (result == VK_SUCCESS) result = vkBeginCommandBuffer(commands[0], &begin);
    if (result == VK_SUCCESS) {
      for (int i = 0; i < 1000; ++i) vkCmdFillBuffer(commands[0], buffer, 0, 4, 0);
      result = vkEndCommandBuffer(commands[0]);
    }
    vkDestroyCommandPool(gpu, info.commandPool, &kCallbacks);
    return result;
  });
}

}  // namespace

// In a process of its own, to keep the driver's messages out of the test's output.
TEST_CASE("each failed host allocation gives out-of-memory and leaks nothing") {
  const auto body = GENERATE(&make_instances_and_devices, &make_simple_objects, &make_pipelines, &fill_pools);
  CHECK(contains(in_child_process({}, body).errors, "out of host memory"));
}

}  // namespace scoria::test
