// Shared libraries: loading them, and looking at those that the process has loaded.

#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace scoria::os {

// A library that stays loaded for good, and whose symbols the host does not see. Empty if loading failed.
class Library {
 public:
  // `name` is a path, or a name for the dynamic linker to search for.
  static Library load(const std::string& name);
  // Empty unless the process has loaded it already.
  static Library if_loaded(const std::string& name);
  // Why the calling thread's last load or find failed.
  static std::string last_error();

  explicit operator bool() const { return handle_ != nullptr; }

  // Null if the symbol is missing, or the library is.
  template <typename Pointer = void*>
  Pointer find(const char* symbol) const {
    return reinterpret_cast<Pointer>(address_of(symbol));
  }

 private:
  explicit Library(void* handle) : handle_(handle) {}
  void* address_of(const char* symbol) const;

  void* handle_;
};

// A library or program in memory.
struct LoadedFile {
  const char* path;        // as it was given to the dynamic linker
  const std::byte* start;  // its ELF header
};

std::optional<LoadedFile> loaded_file_at(const void* address);

// The absolute path of a file in the folder of the library or program that holds this code.
std::string path_beside_driver(const char* name);

// Whether the process has loaded a library with this file name, from any folder.
bool has_loaded(std::string_view file_name);

// Whether the program, or a loaded library other than the driver, links to a library whose name starts like this.
bool host_links_to(std::string_view name_prefix);

}  // namespace scoria::os
