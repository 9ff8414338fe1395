#include "gpu/matrices.h"

#include <cstring>
#include <map>
#include <set>
#include <string>
#include <utility>

namespace scoria::gpu {
namespace {

using Instruction = std::vector<uint32_t>;  // the opcode, without the length, and the operands

constexpr size_t kHeaderWords = 5;
constexpr size_t kIdBoundWord = 3;

enum Opcode : uint32_t {
  kOpExtension = 10,
  kOpCapability = 17,
  kOpTypeBool = 20,
  kOpTypeFloat = 22,
  kOpTypeArray = 28,
  kOpConstantTrue = 41,
  kOpConstantFalse = 42,
  kOpConstant = 43,
  kOpFunctionCall = 57,
  kOpLoad = 61,
  kOpTypeMatrix = 4456,
  kOpMatrixLength = 4460,
  kOpMatrixConvertUse = 5293,
  kOpMatrixReduce = 5366,
  kOpMatrixLoadTensor = 5367,
  kOpMatrixStoreTensor = 5368,
  kOpMatrixPerElement = 5369,
  kOpTypeTensorLayout = 5370,
  kOpTypeTensorView = 5371,
  kOpMatrixTranspose = 5390,
};

// The capabilities and the extension that an opcode needs.
struct Requirement {
  std::vector<uint32_t> capabilities;
  const char* extension;
};
const std::map<uint32_t, Requirement> kRequirements = {
    {kOpTypeMatrix, {{6022}, "SPV_KHR_cooperative_matrix"}},
    {kOpTypeTensorLayout, {{5439}, "SPV_NV_tensor_addressing"}},
    {kOpMatrixReduce, {{5430}, "SPV_NV_cooperative_matrix2"}},
    {kOpMatrixConvertUse, {{5431}, "SPV_NV_cooperative_matrix2"}},
    {kOpMatrixTranspose, {{5431}, "SPV_NV_cooperative_matrix2"}},
    {kOpMatrixPerElement, {{5432}, "SPV_NV_cooperative_matrix2"}},
    {kOpMatrixLoadTensor, {{5433, 5434}, "SPV_NV_cooperative_matrix2"}},
    {kOpMatrixStoreTensor, {{5433}, "SPV_NV_cooperative_matrix2"}},
};
const Requirement kBfloatRequirement{{5116, 5118}, "SPV_KHR_bfloat16"};

class Rewriter {
 public:
  explicit Rewriter(const Spirv& code) : header_(code.begin(), code.begin() + kHeaderWords) {
    for (auto at = code.begin() + kHeaderWords; at != code.end(); at += *at >> 16) {
      Instruction& instruction = original_.emplace_back(at, at + (*at >> 16));
      instruction[0] &= 0xFFFF;
      if (instruction[0] == kOpTypeBool) bool_type_ = instruction[1];
    }
    for (Instruction& instruction : original_) rewrite(instruction);
  }

  Spirv finish() const {
    Spirv code = header_;
    const auto add = [&](const Instruction& instruction) {
      code.push_back(instruction[0] | static_cast<uint32_t>(instruction.size()) << 16);
      code.insert(code.end(), instruction.begin() + 1, instruction.end());
    };
    bool has_requirements = false;
    for (const Instruction& instruction : rewritten_) {
      if (instruction[0] != kOpCapability && !std::exchange(has_requirements, true)) {
        for (const uint32_t capability : capabilities_) add({kOpCapability, capability});
        for (const std::string& name : extensions_) {
          Instruction extension(2 + name.size() / 4);
          extension[0] = kOpExtension;
          std::memcpy(&extension[1], name.c_str(), name.size() + 1);
          add(extension);
        }
      }
      if (instruction[0] != kOpFunctionCall || !unmade_calls_.contains(instruction[2])) add(instruction);
    }
    return code;
  }

 private:
  uint32_t new_id() { return header_[kIdBoundWord]++; }

  void require(const Requirement& requirement) {
    capabilities_.insert(requirement.capabilities.begin(), requirement.capabilities.end());
    extensions_.insert(requirement.extension);
  }

  uint32_t add_constant(Instruction instruction) {
    instruction.insert(instruction.begin() + 2, new_id());
    return rewritten_.emplace_back(instruction)[2];
  }

  uint32_t bool_type() {
    if (bool_type_ == 0) bool_type_ = new_id();
    if (!std::exchange(has_bool_type_, true)) rewritten_.push_back({kOpTypeBool, bool_type_});
    return bool_type_;
  }

  uint32_t bfloat_type() {
    if (bfloat_type_ == 0) rewritten_.push_back({kOpTypeFloat, bfloat_type_ = new_id(), 16, 0});
    require(kBfloatRequirement);
    return bfloat_type_;
  }

  void rewrite_array(Instruction& array) {
    const auto length = definitions_.find(array[3]);
    if (length == definitions_.end() || length->second[0] != kOpConstant) return;
    const uint32_t code = length->second[3];
    const auto number = [&](uint32_t value) { return add_constant({kOpConstant, length->second[1], value}); };
    const uint32_t id = array[1];
    const uint32_t dimensions = code & 7;
    if (code >> 28 == 1) {
      const uint32_t use = code >> 22;
      array = {kOpTypeMatrix,
               id,
               (use & 8) != 0 ? bfloat_type() : array[2],
               number((use & 4) != 0 ? 2 : 3),
               number(code >> 11 & 2047),
               number(code & 2047),
               number(use & 3)};
    } else if (code >> 28 == 2) {
      array = {kOpTypeTensorLayout, id, number(dimensions), number(code >> 3 & 7)};
    } else if (code >> 28 == 3) {
      array = {kOpTypeTensorView, id, number(dimensions),
               add_constant({(code & 8) != 0 ? kOpConstantTrue : kOpConstantFalse, bool_type()})};
      for (uint32_t digit = dimensions; digit != 0; --digit) array.push_back(number(code >> 4 * digit & 15));
    }
  }

  void name_function(uint32_t& operand) {
    const auto call = definitions_.find(operand);
    if (call == definitions_.end() || call->second[0] != kOpFunctionCall) return;
    unmade_calls_.insert(operand);
    operand = call->second[3];
  }

  void rewrite(Instruction& instruction) {
    switch (instruction[0]) {
      case kOpTypeBool: bool_type(); return;
      case kOpTypeArray: rewrite_array(instruction); break;
      case kOpConstant:
      case kOpLoad:
      case kOpFunctionCall: definitions_[instruction[2]] = instruction; break;
      case kOpMatrixLength: instruction[3] = definitions_.at(instruction[3])[1]; break;
      case kOpMatrixPerElement: name_function(instruction[4]); break;
      case kOpMatrixReduce: name_function(instruction.back()); break;
      case kOpMatrixLoadTensor:
        if ((instruction[7] & 2) != 0) name_function(instruction.back());
        break;
    }
    if (const auto found = kRequirements.find(instruction[0]); found != kRequirements.end()) require(found->second);
    rewritten_.push_back(instruction);
  }

  Spirv header_;
  std::vector<Instruction> original_;
  std::vector<Instruction> rewritten_;
  std::map<uint32_t, Instruction> definitions_;  // of constants, loads and calls
  std::set<uint32_t> unmade_calls_;
  std::set<uint32_t> capabilities_;
  std::set<std::string> extensions_;
  uint32_t bool_type_ = 0;
  bool has_bool_type_ = false;
  uint32_t bfloat_type_ = 0;
};

}  // namespace

Spirv with_matrix_types(const Spirv& code) { return Rewriter(code).finish(); }

}  // namespace scoria::gpu
