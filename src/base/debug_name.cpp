#include "base/debug_name.h"

#include <mutex>

namespace scoria {
namespace {

constinit std::mutex names_mutex;

}  // namespace

void DebugName::set(std::string_view name) {
  const std::lock_guard lock(names_mutex);
  if (text_ == nullptr) text_ = std::make_shared<std::string>();
  *text_ = name;
}

std::string DebugName::get() const {
  const std::lock_guard lock(names_mutex);
  return text_ != nullptr ? *text_ : std::string();
}

DebugName DebugName::share() const {
  const std::lock_guard lock(names_mutex);
  if (text_ == nullptr) text_ = std::make_shared<std::string>();
  return *this;
}

}  // namespace scoria
