#include "wsi/window_claim.h"

#include <mutex>
#include <set>

#include "base/error.h"

namespace scoria::wsi {
namespace {

struct Claims {
  std::mutex mutex;
  std::set<NativeId> ids;
};

// Never destroyed, as a swapchain may end while the process exits.
Claims& claims() {
  static auto* const all = new Claims;
  return *all;
}

}  // namespace

WindowClaim::WindowClaim(const Window& window) : id_(window.native_id()) {
  const std::lock_guard lock(claims().mutex);
  if (!claims().ids.insert(id_).second) {
    fail(VK_ERROR_NATIVE_WINDOW_IN_USE_KHR, "the window has a swapchain: destroy it first, or pass it as oldSwapchain");
  }
}

WindowClaim::~WindowClaim() {
  const std::lock_guard lock(claims().mutex);
  claims().ids.erase(id_);
}

}  // namespace scoria::wsi
