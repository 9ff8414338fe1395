#include "wsi/library.h"

#include "base/error.h"

namespace scoria::wsi {

Library::Library(const char* name) : name_(name), library_(os::Library::load(name)) {
  if (!library_)
    fail(VK_ERROR_INITIALIZATION_FAILED, "this window system needs %s: %s", name, os::Library::last_error().c_str());
}

void* Library::find(const char* symbol) const {
  void* address = library_.find(symbol);
  if (address == nullptr) fail(VK_ERROR_INITIALIZATION_FAILED, "%s is too old: it lacks %s", name_, symbol);
  return address;
}

}  // namespace scoria::wsi
