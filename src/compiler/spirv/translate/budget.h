#pragma once

#include <cstdint>

#include "base/error.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/binary.h"

namespace scoria::spirv {

// What one translation has left of an ExpansionLimit.
class Budget {
 public:
  Budget(const ExpansionLimit& limit, const Binary& binary)
      : limit_(limit), left_(limit.base + uint64_t{limit.per_instruction} * binary.instruction_count()) {}

  // Throws Error if less is left.
  void spend(uint64_t amount) {
    if (amount > left_) {
      fail_unsupported("more than %u %s, plus %u for each instruction of the module", limit_.base, limit_.what,
                       limit_.per_instruction);
    }
    left_ -= amount;
  }

 private:
  ExpansionLimit limit_;
  uint64_t left_;
};

}  // namespace scoria::spirv
