// The base of everything that has a Vulkan handle.

#pragma once

#include <atomic>
#include <cstdint>
#include <type_traits>

#include "base/debug_name.h"
#include "vulkan_additions.h"

namespace scoria::api {

// A handle is the address of this base, so derived classes are free to have virtual functions.
class Object {
 public:
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;

  DebugName& debug_name() { return debug_name_; }
  const DebugName& debug_name() const { return debug_name_; }

  // Thread-safe.
  uint64_t private_data(uint64_t slot_id) const;
  void set_private_data(uint64_t slot_id, uint64_t value);

  static Object* from_raw_handle(uint64_t handle) { return reinterpret_cast<Object*>(handle); }
  // Tells Scoria's surfaces from the loader's, which start with the number of their platform in place of the magic
  // word. Not for a dispatchable handle, whose first word the loader overwrites.
  static bool is_ours(const void* handle);
  uint64_t raw_handle() const { return reinterpret_cast<uint64_t>(this); }

 protected:
  Object() = default;
  ~Object();

 private:
  struct PrivateData;
  static constexpr uintptr_t kLoaderMagic = 0x01CDC0DE;

  // The loader replaces the first word of a dispatchable object with its dispatch table.
  [[maybe_unused]] uintptr_t loader_data_ = kLoaderMagic;
  DebugName debug_name_;
  std::atomic<PrivateData*> private_data_ = nullptr;  // made on first use: most objects have none
};

// class Buffer : public ObjectOf<VkBuffer>
template <typename HandleType>
class ObjectOf : public Object {
 public:
  using Handle = HandleType;
  Handle handle() const { return reinterpret_cast<Handle>(raw_handle()); }

 protected:
  ObjectOf() = default;
  ~ObjectOf() = default;
};

// Null for VK_NULL_HANDLE.
template <typename T>
T* from_handle(typename T::Handle handle) {
  return static_cast<T*>(reinterpret_cast<Object*>(handle));
}

[[noreturn]] void fail_null_argument();
// For a window system that only another driver has, the loader passes a surface of its own. Programs that choose among
// the devices ask each about it, and Scoria must not crash them (LDP_DRIVER_1).
[[noreturn]] void fail_foreign_surface();

// For a handle that must not be null.
template <typename T>
T& object_of(typename T::Handle handle) {
  if (handle == VK_NULL_HANDLE) fail_null_argument();
  if constexpr (std::is_same_v<typename T::Handle, VkSurfaceKHR>) {
    if (!Object::is_ours(handle)) fail_foreign_surface();
  }
  return *from_handle<T>(handle);
}

}  // namespace scoria::api
