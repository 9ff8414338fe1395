#pragma once

#include "platform/os/library.h"

namespace scoria::wsi {

// A system library that stays loaded. Throws Error if it, or a symbol, is missing.
class Library {
 public:
  explicit Library(const char* name);
  void* find(const char* symbol) const;

 private:
  const char* name_;
  os::Library library_;
};

}  // namespace scoria::wsi

// In a class derived from Library: a member that points to the function or variable of the same name.
#define SCORIA_IMPORT(symbol) decltype(&::symbol) const symbol = reinterpret_cast<decltype(&::symbol)>(find(#symbol))
