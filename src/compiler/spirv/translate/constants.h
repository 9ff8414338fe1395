#pragma once

#include <vulkan/vulkan_core.h>

#include <optional>
#include <unordered_map>
#include <vector>

#include "base/hash.h"
#include "compiler/spirv/translate/values.h"

namespace scoria::spirv {

// The values that the application gives to specialisation constants.
class Specialisation {
 public:
  // `info` may be null, and otherwise must outlive this.
  explicit Specialisation(const VkSpecializationInfo* info);

  // Throws Error if the constant's entry lies outside the data.
  std::optional<uint64_t> find_bits(uint32_t spec_id) const;

 private:
  const VkSpecializationInfo* info_;
  std::unordered_map<uint32_t, const VkSpecializationMapEntry*> entries_;
};

// Rewrites OpSpecConstantOp as the instruction that it names.
std::vector<uint32_t> named_operation(Instruction instruction);

// Evaluates a constant or a specialisation constant, and hashes the value given to the latter into `identity`. Returns
// false if the instruction is neither.
bool declare_constant(Values& values, Instruction instruction, const Specialisation& specialisation, Hash128& identity);

}  // namespace scoria::spirv
