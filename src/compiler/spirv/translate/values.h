#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/arena.h"
#include "base/function_ref.h"
#include "compiler/spirv/read/binary.h"
#include "compiler/spirv/read/types.h"
#include "compiler/spirv/translate/budget.h"
#include "compiler/spirv/translate/numbers.h"

namespace scoria::spirv {

struct Pointer;

// The factors of a product, kept so that a sum can be fused with it. `right` may be one scalar for all.
struct Product {
  Scalars left;
  Scalars right;
};

// The value of an id.
struct Operand {
  const Type* type = nullptr;
  Scalars scalars;
  const Pointer* pointer = nullptr;  // for a pointer whose target is known, and for an image or a sampler
  const Product* product = nullptr;
  const Block* block = nullptr;  // where it was defined; null outside functions

  // For a value that is copied to another id. Only a product that is the direct operand of a sum is fused with it.
  Operand without_product() const {
    Operand copy = *this;
    copy.product = nullptr;
    return copy;
  }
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
  const TypeTable& types() const { return types_; }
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
  void enter(const Block* block) {
    block_ = block;
    ++blocks_entered_;
  }
  const Block* block() const { return block_; }
  // While this stays the same, the code runs straight through.
  uint32_t blocks_entered() const { return blocks_entered_; }
  void set(Id id, const Operand& operand) { (operands_[binary_.slot(id)] = operand).block = block_; }
  // Gives the instruction's result these scalars, which must last as long as this object, and must fit its type.
  void define(Instruction instruction, Scalars scalars);
  void define(Instruction instruction, const ir::Value& scalar);
  void define_each(Instruction instruction, FunctionRef<ir::Value(uint32_t)> scalar_at);
  // Applies a function to each component of the operands from `first` on.
  void map(Instruction instruction, Word first, FunctionRef<ir::Value(const ir::Value&)> function);
  void map(Instruction instruction, Word first, FunctionRef<ir::Value(const ir::Value&, const ir::Value&)> function);
  void map(Instruction instruction, Word first,
           FunctionRef<ir::Value(const ir::Value&, const ir::Value&, const ir::Value&)> function);

  // Counts a walk over all members and elements of the type towards the limits.
  void count_walk(const Type& type) { walk_budget_.spend(type.part_count); }

  // What these make lasts as long as this object, and counts towards the limits.
  std::span<ir::Value> allocate(size_t count) { return make_array<ir::Value>(count); }
  Scalars zeros(const Type& type);
  Operand operand_of(const Type& type, Scalars scalars);
  template <typename T>
  const T* keep(const T& object) {
    scalar_budget_.spend(sizeof(T) / sizeof(ir::Value));
    return arena_.make<T>(object);
  }
  template <typename T>
  std::span<T> make_array(size_t count) {
    scalar_budget_.spend(count);
    return count == 0 ? std::span<T>() : arena_.make_array<T>(count);
  }

  // How that instruction computes with floats of that type. Throws Error if they are not floats.
  Floats floats(Instruction instruction, const Type& type) const;
  const FloatModes& float_modes() const { return float_modes_; }

 protected:
  // Starts with the other's values, which must outlive this.
  void inherit(const Values& other) { operands_ = other.operands_; }
  // Makes the value of an id that has none stored, or throws Error.
  virtual Operand materialise(Id id);

 private:
  const Binary& binary_;
  const TypeTable& types_;
  const FloatModes& float_modes_;
  std::vector<Operand> operands_;  // by slot
  const Block* block_ = nullptr;
  uint32_t blocks_entered_ = 0;
  Arena arena_;
  Budget scalar_budget_;
  Budget walk_budget_;
};

}  // namespace scoria::spirv
