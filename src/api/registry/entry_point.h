// How a function becomes a Vulkan entry point. Each file ends with the list of those it implements:
//
//   void cmd_fill_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset, VkDeviceSize size,
//                        uint32_t word) { ... }
//   SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdFillBuffer, cmd_fill_buffer), ...)
//
// A parameter has the type that Vulkan declares, or else `T&` or `T*` for the handle of an object of class T, or `S&`
// for a pointer to S. A null passed for a reference is refused. A function that returns void succeeds unless it throws.
// An exception is logged and becomes the result; from a vkCmd* it becomes the result of vkEndCommandBuffer. An error
// that the registry does not list for the command is replaced by one that it does.
//
// List a command under any one of its names: the generated table knows its aliases, and when each is available.

#pragma once

#include <cstddef>
#include <iterator>
#include <optional>
#include <string_view>
#include <type_traits>

#include "api/device/messengers.h"
#include "api/device/object.h"
#include "api/registry/commands.h"

namespace scoria::api {

enum class DispatchLevel { Global, Instance, PhysicalDevice, Device };

struct EntryPoint {
  const char* name;
  DispatchLevel level;
  PFN_vkVoidFunction (*address)();  // a cast between function types is no constant expression, so it is deferred
};

struct EntryPointList {
  const EntryPoint* entries;
  size_t count;
};

// Call only from a catch block: logs the exception in flight and gives the result that stands for it.
VkResult result_of_exception(const char* command) noexcept;

namespace detail {

void record_failure(VkCommandBuffer commands, VkResult result) noexcept;

// Those of the handle's instance. Null if the handle is, or if the instance has not enabled VK_EXT_debug_utils.
Messengers* messengers_of(VkInstance instance) noexcept;
Messengers* messengers_of(VkPhysicalDevice physical_device) noexcept;
Messengers* messengers_of(VkDevice device) noexcept;
Messengers* messengers_of(VkQueue queue) noexcept;
Messengers* messengers_of(VkCommandBuffer commands) noexcept;

// A string as a template argument.
template <size_t kSize>
struct NameLiteral {
  constexpr NameLiteral(const char (&name)[kSize]) {
    for (size_t i = 0; i < kSize; ++i) text[i] = name[i];
  }
  char text[kSize]{};
};

template <typename Wanted, typename Given>
Wanted convert_argument(Given given) {
  using Target = std::remove_cv_t<std::remove_pointer_t<std::remove_reference_t<Wanted>>>;
  if constexpr (std::is_same_v<Wanted, Given>) {
    return given;
  } else if constexpr (!requires { typename Target::Handle; }) {
    static_assert(std::is_reference_v<Wanted>, "the parameter's type differs from Vulkan's");
    if (given == nullptr) fail_null_argument();
    return *given;
  } else if constexpr (std::is_reference_v<Wanted>) {
    return object_of<Target>(given);
  } else {
    return from_handle<Target>(given);
  }
}

template <typename First>
constexpr DispatchLevel dispatch_level() {
  if (std::is_same_v<First, VkInstance>) return DispatchLevel::Instance;
  if (std::is_same_v<First, VkPhysicalDevice>) return DispatchLevel::PhysicalDevice;
  if (std::is_same_v<First, VkDevice> || std::is_same_v<First, VkQueue> || std::is_same_v<First, VkCommandBuffer>) {
    return DispatchLevel::Device;
  }
  return DispatchLevel::Global;
}

// Wraps kFunction in a function of the signature that Vulkan declares.
template <NameLiteral kName, typename Signature, auto kFunction, typename Function = decltype(kFunction)>
struct Guard;

template <NameLiteral kName, typename Result, typename First, typename... Rest, auto kFunction, typename Returned,
          typename WantedFirst, typename... Wanted>
struct Guard<kName, Result (*)(First, Rest...), kFunction, Returned (*)(WantedFirst, Wanted...)> {
  static_assert(std::is_same_v<Result, Returned> || (std::is_same_v<Result, VkResult> && std::is_void_v<Returned>));

  static constexpr bool kReturnsResult = std::is_same_v<Result, VkResult>;
  static constexpr bool kInstanceOutlivesCall =
      dispatch_level<First>() != DispatchLevel::Global && std::string_view(kName.text) != "vkDestroyInstance";

  static Result call(First first, Rest... rest) noexcept {
    [[maybe_unused]] std::optional<MessageScope> messages;
    if constexpr (kInstanceOutlivesCall) {
      // Commands with a result may start a device's threads, which must reach messengers that are created later. The
      // others are called far more often, and pay for this only while there is a messenger.
      if (kReturnsResult || Messengers::exist_in_process()) messages.emplace(messengers_of(first));
    }
    try {
      if constexpr (std::is_same_v<Returned, VkResult>) {
        const VkResult result = kFunction(convert_argument<WantedFirst>(first), convert_argument<Wanted>(rest)...);
        return result >= VK_SUCCESS ? result : listed_result(kName.text, result);
      } else if constexpr (std::is_same_v<Result, Returned>) {
        return kFunction(convert_argument<WantedFirst>(first), convert_argument<Wanted>(rest)...);
      } else {
        kFunction(convert_argument<WantedFirst>(first), convert_argument<Wanted>(rest)...);
        return VK_SUCCESS;
      }
    } catch (...) {
      [[maybe_unused]] const VkResult result = result_of_exception(kName.text);
      if constexpr (std::is_same_v<First, VkCommandBuffer>) record_failure(first, result);
      if constexpr (kReturnsResult) {
        return result;
      } else {
        return Result();
      }
    }
  }

  static PFN_vkVoidFunction address() { return reinterpret_cast<PFN_vkVoidFunction>(&call); }
  static constexpr EntryPoint entry() { return {kName.text, dispatch_level<First>(), &address}; }
};

}  // namespace detail
}  // namespace scoria::api

#define SCORIA_ENTRY(command, ...) ::scoria::api::detail::Guard<#command, PFN_##command, &__VA_ARGS__>::entry()

// The linker gathers the lists of all files into one section, so nothing runs when the driver is loaded.
#define SCORIA_ENTRY_POINTS(...)                                                                              \
  constexpr ::scoria::api::EntryPoint kEntryPoints[] = {__VA_ARGS__};                                         \
  [[gnu::used, gnu::retain,                                                                                   \
    gnu::section("scoria_entry_points")]] static constinit ::scoria::api::EntryPointList entry_point_list = { \
      kEntryPoints, std::size(kEntryPoints)};
