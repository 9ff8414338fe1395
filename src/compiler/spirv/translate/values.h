#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/arena.h"
#include "base/function_ref.h"
#include "compiler/spirv/read/binary.h"
#include "compiler/spirv/read/types.h"
#include "compiler/spirv/translate/numbers.h"

namespace scoria::spirv {

struct Pointer;

// What a value was the product of, so that a sum can be fused with it. `right` may be one scalar for all.
struct Product {
  Scalars left;
  Scalars right;
};

// The value of an id.
struct Operand {
  const Type* type = nullptr;
  Scalars scalars;
  const Pointer* pointer = nullptr;  // what more is known about a pointer; all that is known about an image or sampler
  const Product* product = nullptr;
  const Block* block = nullptr;  // where it was defined; null outside functions
};

// The values of a module's ids. Instructions that only compute need no more than this, so the same code evaluates
// specialisation constants and translates functions.
class Values {
 public:
  Values(const Binary& binary, const TypeTable& types, const FloatModes& float_modes);
  virtual ~Values() = default;
  Values(const Values&) = delete;
  Values& operator=(const Values&) = delete;

  const Binary& binary() const { return binary_; }
  const Type& type(Id id) const { return types_[id]; }
  const Type& result_type(Instruction instruction) const { return types_[instruction.result_type()]; }
  DecorationSet decorations(Id id, uint32_t member = kNoMember) const { return binary_.decorations().of(id, member); }

  bool has(Id id) const { return operands_[binary_.slot(id)].type != nullptr; }
  // These throw Error if the id has no value yet, or not of that size.
  Operand get(Id id);
  Scalars scalars(Id id, size_t count);
  ir::Value scalar(Id id) { return scalars(id, 1)[0]; }
  uint64_t constant(Id id);
  // An integer of any width, as 32 bits.
  ir::U32 index(Id id);

  // Values are defined and used in this block from now on.
  void enter(const Block* block) { block_ = block; }
  void set(Id id, const Operand& operand) { (operands_[binary_.slot(id)] = operand).block = block_; }
  // Gives the instruction's result these scalars, which must last as long as the table, and must fit its type.
  void define(Instruction instruction, Scalars scalars);
  void define(Instruction instruction, const ir::Value& scalar);
  void define_each(Instruction instruction, FunctionRef<ir::Value(uint32_t)> scalar_at);
  // Applies a function to each component of the operands that start at that word.
  void map(Instruction instruction, uint32_t word, FunctionRef<ir::Value(const ir::Value&)> function);
  void map(Instruction instruction, uint32_t word, FunctionRef<ir::Value(const ir::Value&, const ir::Value&)> function);
  void map(Instruction instruction, uint32_t word,
           FunctionRef<ir::Value(const ir::Value&, const ir::Value&, const ir::Value&)> function);

  std::span<ir::Value> allocate(size_t count) { return make_array<ir::Value>(count); }
  Scalars zeros(const Type& type);
  template <typename T>
  const T* keep(const T& object) {
    charge(sizeof(T) / sizeof(ir::Value));
    return arena_.make<T>(object);
  }
  template <typename T>
  std::span<T> make_array(size_t count) {
    charge(count);
    return count == 0 ? std::span<T>() : arena_.make_array<T>(count);
  }

  // How that instruction computes with floats of that type. Throws Error if they are not floats.
  Floats floats(Instruction instruction, const Type& type) const;
  const FloatModes& float_modes() const { return float_modes_; }

 protected:
  // Starts with the other's values, which must outlive this.
  void inherit(const Values& other) { operands_ = other.operands_; }
  // For an id that has no entry.
  virtual Operand materialise(Id id);

 private:
  void charge(size_t scalars);

  const Binary& binary_;
  const TypeTable& types_;
  const FloatModes& float_modes_;
  std::vector<Operand> operands_;  // by slot
  const Block* block_ = nullptr;
  Arena arena_;
  size_t allocated_scalars_ = 0;
};

}  // namespace scoria::spirv
