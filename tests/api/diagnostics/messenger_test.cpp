// The driver's messages, as a VK_EXT_debug_utils messenger hears them.

#include <atomic>
#include <mutex>
#include <thread>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr VkFlags kError = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
constexpr VkFlags kWarning = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
constexpr VkFlags kVerbose = VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT;
constexpr VkFlags kGeneral = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT;
constexpr VkFlags kValidation = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;

struct Message {
  VkFlags severity;
  VkFlags type;
  std::string text;
  std::thread::id thread;
};

// Keeps Scoria's messages, and not the loader's.
class Listener {
 public:
  explicit Listener(VkFlags severities = kError | kWarning, VkFlags types = kGeneral | kValidation)
      : info{VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT, nullptr, 0, severities, types, hear, this} {}

  // It must outlive the Gpu.
  void listen_to(Gpu& gpu) const {
    const VkInstance instance = gpu.instance();
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    VK_CHECK(VK_INSTANCE_FUNCTION(instance, vkCreateDebugUtilsMessengerEXT)(instance, &info, nullptr, &messenger));
    gpu.defer([=] { VK_INSTANCE_FUNCTION(instance, vkDestroyDebugUtilsMessengerEXT)(instance, messenger, nullptr); });
  }

  void check_heard_once(VkFlags severity, VkFlags type, const std::string& part) const {
    INFO(part);
    REQUIRE(messages.size() == 1);
    CHECK(messages[0].severity == severity);
    CHECK(messages[0].type == type);
    CHECK(contains(messages[0].text, part));
    CHECK(messages[0].thread == std::this_thread::get_id());
  }

  VkDebugUtilsMessengerCreateInfoEXT info;
  std::vector<Message> messages;

 private:
  static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT type,
                       const VkDebugUtilsMessengerCallbackDataEXT* data, void* listener) {
    if (data->pMessageIdName == nullptr || std::string(data->pMessageIdName) != "Scoria") return VK_FALSE;
    auto& self = *static_cast<Listener*>(listener);
    const std::lock_guard lock(self.mutex_);
    self.messages.push_back({severity, type, data->pMessage, std::this_thread::get_id()});
    return VK_FALSE;
  }

  std::mutex mutex_;
};

// Polls, as a thread that waits for long may run the work itself, and the point is that the queue's thread does.
VkResult run_on_queue_thread(Gpu& gpu, const Recorder& recorder) {
  const VkCommandBuffer commands = gpu.record(recorder);
  const VkSubmitInfo submit{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  const VkFence fence = gpu.fence();
  VkResult result = vkQueueSubmit(gpu.queue(), 1, &submit, fence);
  if (result != VK_SUCCESS) return result;
  do {
    result = vkWaitForFences(gpu, 1, &fence, VK_TRUE, 1'000'000);
  } while (result == VK_TIMEOUT);
  return result;
}

VkResult allocate_too_much(VkDevice device) {
  const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 1ULL << 60};
  VkDeviceMemory memory = VK_NULL_HANDLE;
  return vkAllocateMemory(device, &info, nullptr, &memory);
}

}  // namespace

TEST_CASE("a loss report reaches the messengers of its own instance, on the thread that learns of the loss") {
  const ProcessResult child = in_child_process({}, [] {
    Listener own;
    Listener other;
    Gpu other_gpu({.validate = false});
    other.listen_to(other_gpu);
    Gpu gpu({.validate = false});
    VK_CHECK(run_on_queue_thread(gpu, [](Commands) {}));  // the device's threads are older than the messenger
    own.listen_to(gpu);
    const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
      layout(buffer_reference) buffer Word { uint value; };
      layout(local_size_x = 1) in;
      void main() { Word word = Word(uint64_t(64) + gl_WorkGroupID.x); word.value = 1; })")});
    CHECK(run_on_queue_thread(gpu, [&](Commands commands) { commands.dispatch(pipeline, 1); }) == VK_ERROR_DEVICE_LOST);
    own.check_heard_once(kError, kGeneral, "device lost: ");
    VK_CHECK(vkDeviceWaitIdle(other_gpu));
    CHECK(other.messages.empty());
    return own.messages[0].text;
  });
  CHECK(contains(child.output, "vkCmdDispatch"));
  CHECK(child.errors == "scoria: error: " + child.output + "\n");
}

TEST_CASE("refusals reach the messengers that ask for their severity and type, whatever SCORIA_LOG says") {
  const ProcessResult child = in_child_process({"SCORIA_LOG=error", "SCORIA_CHECK=spirv"}, [] {
    Listener errors(kError);
    Listener warnings(kWarning, kValidation);
    Listener general(kError | kWarning, kGeneral);
    Gpu gpu({.validate = false});
    for (const Listener* listener : {&errors, &warnings, &general}) listener->listen_to(gpu);

    Spirv code = compute_shader("void main() {}");
    code.pop_back();
    CHECK_THROWS(gpu.compute_pipeline({.shader = code}));
    errors.check_heard_once(kError, kValidation, "refused");
    warnings.check_heard_once(kWarning, kValidation, "the SPIR-V validator objects");

    errors.messages.clear();
    CHECK_THROWS(gpu.record([&](Commands commands) {
      vkCmdDispatch(commands, 1, 1, 1);
      errors.check_heard_once(kError, kValidation, "vkCmdDispatch: ");
    }));

    CHECK(general.messages.empty());
    CHECK(allocate_too_much(gpu) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
    general.check_heard_once(kError, kGeneral, "vkAllocateMemory: ");
  });
  CHECK(!contains(child.errors, "warning"));
}

TEST_CASE("what the compiler's threads log goes to the instance that asked for the code") {
  in_child_process({"SCORIA_TIER=jit"}, [] {
    Listener listeners[] = {Listener(kVerbose), Listener(kVerbose)};
    Gpu gpus[] = {Gpu({.validate = false}), Gpu({.validate = false})};
    for (const int i : {0, 1}) listeners[i].listen_to(gpus[i]);
    for (const int i : {0, 1}) {
      gpus[i].compute("layout(binding = 0) buffer Out { uint x; }; void main() { x = " + std::to_string(i) + "; }",
                      {gpus[i].buffer(4)});
    }
    for (const int i : {0, 1}) {
      VK_CHECK(vkDeviceWaitIdle(gpus[i]));
      listeners[i].check_heard_once(kVerbose, kGeneral, "compiled");
    }
  });
}

TEST_CASE("each thread hears the errors of its own calls, and a callback that blocks holds up no other") {
  in_child_process({}, [] {
    static std::atomic<int> inside = 0;
    static thread_local int heard = 0;
    Listener listener(kError);
    listener.info.pfnUserCallback = [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT*, void*) -> VkBool32 {
      ++heard;
      for (++inside; inside < 2;) std::this_thread::yield();
      return VK_FALSE;
    };
    Gpu gpu({.validate = false});
    listener.listen_to(gpu);
    const auto fail_often = [&] {
      for (int i = 0; i < 100; ++i) allocate_too_much(gpu);
      return heard;
    };
    int heard_by_other = 0;
    std::thread other([&] { heard_by_other = fail_often(); });
    CHECK(fail_often() == 100);
    other.join();
    CHECK(heard_by_other == 100);
  });
}

TEST_CASE("a messenger chained to vkCreateInstance hears of bad settings, and nothing after that call") {
  in_child_process({"SCORIA_THREADS=many", "SCORIA_LOG=error"}, [] {
    for (int round = 0; round < 2; ++round) {
      Listener listener;
      const char* const extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
      const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                      .pNext = &listener.info,
                                      .enabledExtensionCount = 1,
                                      .ppEnabledExtensionNames = &extension};
      VkInstance instance = VK_NULL_HANDLE;
      VK_CHECK(vkCreateInstance(&info, nullptr, &instance));
      const VkPhysicalDeviceFeatures features{.sparseResidency16Samples = VK_TRUE};
      const VkDeviceCreateInfo device_info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                           .pEnabledFeatures = &features};
      VkDevice device = VK_NULL_HANDLE;
      CHECK(vkCreateDevice(enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance).at(0), &device_info,
                           nullptr, &device) == VK_ERROR_FEATURE_NOT_PRESENT);
      vkDestroyInstance(instance, nullptr);
      listener.check_heard_once(kWarning, kGeneral, "SCORIA_THREADS");
    }
  });
}

}  // namespace scoria::test
