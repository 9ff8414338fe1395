// How the driver's log reaches VK_EXT_debug_utils messengers.
//
// The specification runs a callback "in the same thread as the originating Vulkan call", so never on one of Scoria's
// threads. What a call logs is delivered as that call returns. What a device's threads log waits for the next return
// from a call on the same instance. The driver holds none of its other locks then, so it is safe to log under any.

#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <vector>

#include "base/log.h"
#include "platform/os/log_scope.h"
#include "vulkan_additions.h"

namespace scoria::api {

// The messengers of one instance. As a listener, it serves the driver's own threads. Thread-safe.
class Messengers final : public LogListener, public std::enable_shared_from_this<Messengers> {
 public:
  Messengers() = default;
  ~Messengers();

  static bool exist_in_process() { return count_in_process_.load(std::memory_order_relaxed) != 0; }

  // The structure must stay where it is until it is removed.
  void add(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
  void remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger) noexcept;

  // Runs the callbacks that want the message, on this thread.
  void call(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
            const VkDebugUtilsMessengerCallbackDataEXT& message);

  void hear(LogLevel level, LogTopic topic, const char* text) noexcept override;
  std::shared_ptr<LogListener> for_other_threads() noexcept override { return weak_from_this().lock(); }

 private:
  friend class MessageScope;

  struct Message {
    LogLevel level;
    LogTopic topic;
    std::string text;
  };

  void keep_if_wanted(LogLevel level, LogTopic topic, const char* text, std::vector<Message>& messages) const noexcept;
  void deliver(const std::vector<Message>& messages) noexcept;
  void deliver_waiting() noexcept;

  static inline constinit std::atomic<uint32_t> count_in_process_ = 0;

  std::shared_mutex list_mutex_;  // shared during callbacks, so that one that blocks does not hold up other threads
  std::vector<const VkDebugUtilsMessengerCreateInfoEXT*> list_;
  std::atomic<VkDebugUtilsMessageSeverityFlagsEXT> wanted_severities_ = 0;

  std::mutex waiting_mutex_;
  std::vector<Message> waiting_;
  std::atomic<bool> has_waiting_ = false;
};

// Spans one Vulkan call: collects what the calling thread logs, and delivers it at the end.
class MessageScope final : public LogListener {
 public:
  // With null, nobody hears.
  explicit MessageScope(Messengers* messengers) noexcept;
  ~MessageScope();

  void hear(LogLevel level, LogTopic topic, const char* text) noexcept override;
  std::shared_ptr<LogListener> for_other_threads() noexcept override;

 private:
  Messengers* messengers_;
  std::vector<Messengers::Message> messages_;
  os::LogScope log_scope_;
};

}  // namespace scoria::api
