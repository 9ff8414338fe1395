#include "wsi/library.h"

#include <dlfcn.h>

#include "base/error.h"

namespace scoria::wsi {

Library::Library(const char* name) : name_(name), handle_(dlopen(name, RTLD_LAZY | RTLD_LOCAL)) {
  if (handle_ == nullptr) fail(VK_ERROR_INITIALIZATION_FAILED, "this window system needs %s: %s", name, dlerror());
}

void* Library::find(const char* symbol) const {
  void* address = dlsym(handle_, symbol);
  if (address == nullptr) fail(VK_ERROR_INITIALIZATION_FAILED, "%s is too old: it lacks %s", name_, symbol);
  return address;
}

}  // namespace scoria::wsi
