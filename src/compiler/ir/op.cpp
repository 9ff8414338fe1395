#include "compiler/ir/op.h"

namespace scoria::ir {

const char* name(Type type) {
  static constexpr const char* kNames[] = {"void", "bool", "i32", "i64", "f32", "f64"};
  return kNames[static_cast<uint32_t>(type)];
}

}  // namespace scoria::ir
