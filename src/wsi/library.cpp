#include "wsi/library.h"

namespace scoria::wsi {

// VK_ERROR_SURFACE_LOST_KHR is the one fitting error that both the surface's queries and vkCreateSwapchainKHR may give.
Library::Library(const char* name) : name_(name), library_(os::Library::load(name)) {
  if (!library_) {
    fail(VK_ERROR_SURFACE_LOST_KHR, "presenting needs %s: %s", name, os::Library::last_error().c_str());
  }
}

void* Library::find(const char* symbol) const {
  void* address = library_.find(symbol);
  if (address == nullptr) fail(VK_ERROR_SURFACE_LOST_KHR, "presenting needs a newer %s, which has %s", name_, symbol);
  return address;
}

}  // namespace scoria::wsi
