#pragma once

#include "compiler/spirv/translate/translator.h"

// SPV_KHR_untyped_pointers. An untyped pointer points to whatever the instruction that uses it says.
namespace scoria::spirv {

// The same place, holding that type. Throws Error if what is there can be nothing but itself.
Pointer reinterpret_pointer(Translator& translator, Pointer pointer, const Type& type);

// The type that the current instruction reads or writes through its untyped pointer. Null if it does neither.
const Type* accessed_type(Translator& translator);

}  // namespace scoria::spirv
