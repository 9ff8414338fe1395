#include "platform/os/library.h"

#include <dlfcn.h>
#include <link.h>

#include <climits>
#include <cstdint>
#include <cstdlib>
#include <span>

namespace scoria::os {
namespace {

using Segment = ElfW(Phdr);
using DynamicEntry = ElfW(Dyn);

const void* driver_address() { return reinterpret_cast<const void*>(&driver_address); }

std::span<const Segment> segments_of(const dl_phdr_info& file) { return {file.dlpi_phdr, file.dlpi_phnum}; }

bool is_driver(const dl_phdr_info& file) {
  const uintptr_t offset = reinterpret_cast<uintptr_t>(driver_address()) - file.dlpi_addr;
  for (const Segment& segment : segments_of(file)) {
    if (segment.p_type == PT_LOAD && offset - segment.p_vaddr < segment.p_memsz) return true;
  }
  return false;
}

bool links_to(const dl_phdr_info& file, std::string_view name_prefix) {
  const DynamicEntry* entries = nullptr;
  for (const Segment& segment : segments_of(file)) {
    if (segment.p_type == PT_DYNAMIC) entries = reinterpret_cast<DynamicEntry*>(file.dlpi_addr + segment.p_vaddr);
  }
  if (entries == nullptr) return false;
  uintptr_t strings = 0;
  for (const DynamicEntry* entry = entries; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == DT_STRTAB) strings = entry->d_un.d_ptr;
  }
  // The dynamic linker relocates this address only where the section is writable.
  if (strings < file.dlpi_addr) strings += file.dlpi_addr;
  for (const DynamicEntry* entry = entries; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    if (std::string_view(reinterpret_cast<char*>(strings + entry->d_un.d_val)).starts_with(name_prefix)) return true;
  }
  return false;
}

}  // namespace

Library Library::load(const std::string& name) { return Library(dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL)); }

Library Library::if_loaded(const std::string& name) {
  return Library(dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD));
}

std::string Library::last_error() {
  const char* reason = dlerror();
  return reason != nullptr ? reason : "no reason is known";
}

void* Library::address_of(const char* symbol) const { return handle_ != nullptr ? dlsym(handle_, symbol) : nullptr; }

std::optional<LoadedFile> loaded_file_at(const void* address) {
  Dl_info info{};
  if (dladdr(address, &info) == 0) return {};
  return LoadedFile{info.dli_fname, static_cast<const std::byte*>(info.dli_fbase)};
}

std::string path_beside_driver(const char* name) {
  const std::optional<LoadedFile> driver = loaded_file_at(driver_address());
  char driver_path[PATH_MAX] = {};
  if (!driver || realpath(driver->path, driver_path) == nullptr) return name;
  std::string path = driver_path;
  return path.replace(path.rfind('/') + 1, std::string::npos, name);
}

bool has_loaded(std::string_view file_name) {
  const auto is_it = [](dl_phdr_info* file, size_t /*size*/, void* wanted) {
    const std::string_view path = file->dlpi_name;
    return path.substr(path.rfind('/') + 1) == *static_cast<std::string_view*>(wanted) ? 1 : 0;
  };
  return dl_iterate_phdr(is_it, &file_name) != 0;
}

bool host_links_to(std::string_view name_prefix) {
  const auto visit = [](dl_phdr_info* file, size_t, void* prefix) -> int {
    return !is_driver(*file) && links_to(*file, *static_cast<std::string_view*>(prefix));
  };
  return dl_iterate_phdr(visit, &name_prefix) != 0;
}

}  // namespace scoria::os
