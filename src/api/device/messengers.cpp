#include "api/device/messengers.h"

#include <new>

namespace scoria::api {
namespace {

VkDebugUtilsMessageSeverityFlagBitsEXT severity_of(LogLevel level) {
  switch (level) {
    case LogLevel::Error: return VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    case LogLevel::Warn: return VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
    case LogLevel::Info: return VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT;
    default: return VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT;
  }
}

VkDebugUtilsMessageTypeFlagBitsEXT type_of(LogTopic topic) {
  switch (topic) {
    case LogTopic::Validation: return VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;
    case LogTopic::Performance: return VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT;
    default: return VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT;
  }
}

}  // namespace

Messengers::~Messengers() { count_in_process_ -= static_cast<uint32_t>(list_.size()); }

void Messengers::add(const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
  const std::lock_guard lock(list_mutex_);
  list_.push_back(&messenger);
  ++count_in_process_;
  wanted_severities_ |= messenger.messageSeverity;
}

void Messengers::remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger) noexcept {
  const std::lock_guard lock(list_mutex_);
  std::erase(list_, &messenger);
  --count_in_process_;
  VkDebugUtilsMessageSeverityFlagsEXT severities = 0;
  for (const VkDebugUtilsMessengerCreateInfoEXT* other : list_) severities |= other->messageSeverity;
  wanted_severities_ = severities;
}

void Messengers::call(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT& message) {
  const std::shared_lock lock(list_mutex_);
  for (const VkDebugUtilsMessengerCreateInfoEXT* messenger : list_) {
    if ((messenger->messageSeverity & severity) == 0 || (messenger->messageType & types) == 0) continue;
    try {
      messenger->pfnUserCallback(severity, types, &message, messenger->pUserData);
    } catch (...) {  // NOLINT(bugprone-empty-catch): it cannot cross a C interface, and must not end the process
    }
  }
}

void Messengers::hear(LogLevel level, LogTopic topic, const char* text) noexcept {
  const std::lock_guard lock(waiting_mutex_);
  keep_if_wanted(level, topic, text, waiting_);
  has_waiting_ = !waiting_.empty();
}

void Messengers::keep_if_wanted(LogLevel level, LogTopic topic, const char* text,
                                std::vector<Message>& messages) const noexcept {
  if ((wanted_severities_ & severity_of(level)) == 0) return;
  try {
    messages.push_back({level, topic, text});
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): standard error needs no memory, and still has it
  }
}

void Messengers::deliver(const std::vector<Message>& messages) noexcept {
  for (const Message& message : messages) {
    call(severity_of(message.level), type_of(message.topic),
         {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
          .pMessageIdName = "Scoria",
          .pMessage = message.text.c_str()});
  }
}

void Messengers::deliver_waiting() noexcept {
  if (!has_waiting_) return;
  std::vector<Message> messages;
  {
    const std::lock_guard lock(waiting_mutex_);
    messages.swap(waiting_);
    has_waiting_ = false;
  }
  deliver(messages);
}

MessageScope::MessageScope(Messengers* messengers) noexcept
    : messengers_(messengers), log_scope_(messengers != nullptr ? this : nullptr) {}

MessageScope::~MessageScope() {
  if (messengers_ == nullptr) return;
  messengers_->deliver_waiting();
  messengers_->deliver(messages_);
}

void MessageScope::hear(LogLevel level, LogTopic topic, const char* text) noexcept {
  if (messengers_ != nullptr) messengers_->keep_if_wanted(level, topic, text, messages_);
}

std::shared_ptr<LogListener> MessageScope::for_other_threads() noexcept {
  return messengers_ != nullptr ? messengers_->for_other_threads() : nullptr;
}

}  // namespace scoria::api
