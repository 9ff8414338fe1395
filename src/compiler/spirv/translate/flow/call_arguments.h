#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// The arguments of a call that is not inlined, split into the IR values to pass and what the translator must know.
//
// A small Function variable that is passed by pointer is copied in, and copied back if the function stores to it, so
// one function serves all callers' variables. Any other pointer, image or sampler passes only its offsets and indices,
// and the function is translated once for each variable that it is given.
class CallArguments {
 public:
  CallArguments(Translator& translator, std::span<const Operand> operands);

  // Equal for calls of a function that can share its translation.
  const std::vector<uint64_t>& key() const { return key_; }
  std::span<const ir::Value> values() const { return values_; }

  // At the start of the function: its SPIR-V parameters, given the IR parameters that stand for values().
  std::vector<Operand> make_parameters(std::span<const ir::Value> parameters);
  // At its end: appends what must be copied back to `returns`, and gives the positions of those arguments.
  std::vector<uint32_t> return_stored(std::vector<ir::Value>& returns) const;
  // After each call, with the values that return_stored() appended.
  void copy_back(std::span<const uint32_t> positions, std::span<const ir::Value> returns) const;

 private:
  struct Argument {
    Operand operand;
    bool is_copied = false;
    const Pointer* copy = nullptr;  // the function's own variable
  };

  bool can_copy(const Argument& argument) const;
  void add_pointer(const Pointer& pointer);
  Pointer make_pointer(Pointer pointer, std::span<const ir::Value>& parameters);

  Translator& translator_;
  std::vector<Argument> arguments_;
  std::vector<uint64_t> key_;
  std::vector<ir::Value> values_;
};

}  // namespace scoria::spirv
