#pragma once

#include <atomic>

#include "base/error.h"
#include "base/log.h"
#include "platform/os/library.h"

namespace scoria::wsi {

// The base of a table of a window system's functions. Throws Error if the library, or a symbol, is missing.
class Library {
 public:
  explicit Library(const char* name);
  void* find(const char* symbol) const;

 private:
  const char* name_;
  os::Library library_;
};

// The process's one table of this type. Throws Error if it cannot be filled.
template <typename Table>
const Table& load() {
  static const Table table;
  return table;
}

// Logs the reason at this level the first time that it is false.
template <typename Table>
bool can_load(LogLevel level = LogLevel::Warn) {
  try {
    load<Table>();
    return true;
  } catch (const Error& error) {
    static constinit std::atomic<bool> has_logged = false;
    if (!has_logged.exchange(true)) log(level, "%s", error.what());
    return false;
  }
}

}  // namespace scoria::wsi

// In a class derived from Library: a member that points to the function or variable of the same name.
#define SCORIA_IMPORT(symbol) decltype(&::symbol) const symbol = reinterpret_cast<decltype(&::symbol)>(find(#symbol))
