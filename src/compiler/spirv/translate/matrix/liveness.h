#pragma once

#include <span>
#include <unordered_map>

#include "compiler/spirv/read/binary.h"

namespace scoria::spirv {

struct CodePlace {
  const Block* block = nullptr;
  Site site = 0;
};

// Follows a module's branches to tell whether a value is still needed. Past a limit on its work it says that all are.
class Liveness {
 public:
  explicit Liveness(const Binary& binary);

  // Whether control can get from that instruction to one of the value's uses without defining it anew.
  bool may_be_used_after(CodePlace place, const Block& definition, std::span<const CodePlace> uses);

 private:
  const Binary& binary_;
  std::unordered_map<Id, const Block*> blocks_;  // by label
  int64_t steps_left_ = 1 << 20;
};

}  // namespace scoria::spirv
