#include "compiler/spirv/translate/flow/call_arguments.h"

#include <algorithm>
#include <array>

#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"

namespace scoria::spirv {
namespace {

using ir::Value;

constexpr uint32_t kMaxCopiedScalars = 256;

uint64_t identity(const void* object) { return reinterpret_cast<uintptr_t>(object); }

std::array<Value*, 6> values_in(Pointer& pointer) {
  return {&pointer.offset,    &pointer.memory.base, &pointer.memory.limit_bytes,
          &pointer.component, &pointer.vertex,      &pointer.descriptor_index};
}

// A constant index of a descriptor or a variable makes much better code. A constant offset in bytes does not.
bool is_passed(const Pointer& pointer, const Value* value) {
  return value->is_set() && (!value->is_constant() || (pointer.is_bytes() && value == &pointer.offset));
}

Scalars take(std::span<const Value>& values, size_t count) {
  const Scalars taken = values.first(count);
  values = values.subspan(count);
  return taken;
}

void append_contents(Translator& translator, const Pointer& pointer, std::vector<Value>& values) {
  const std::span<Value> contents = translator.allocate(pointer.type->scalar_count);
  translator.count_walk(*pointer.type);
  load_private(translator, pointer, contents);
  values.insert(values.end(), contents.begin(), contents.end());
}

}  // namespace

CallArguments::CallArguments(Translator& translator, std::span<const Operand> operands) : translator_(translator) {
  for (const Operand& operand : operands) arguments_.push_back({operand});
  for (Argument& argument : arguments_) {
    const Operand& operand = argument.operand;
    argument.is_copied = can_copy(argument);
    key_.insert(key_.end(), {identity(operand.type), operand.pointer != nullptr, argument.is_copied});
    if (argument.is_copied) {
      key_.push_back(identity(operand.pointer->type));
      append_contents(translator, *operand.pointer, values_);
    } else if (operand.pointer != nullptr) {
      add_pointer(*operand.pointer);
    } else {
      translator.allocate(operand.scalars.size());  // counts them towards the limits
      values_.insert(values_.end(), operand.scalars.begin(), operand.scalars.end());
    }
  }
}

// The function must have no other way to reach the variable, or it would see the difference.
bool CallArguments::can_copy(const Argument& argument) const {
  const Pointer* pointer = argument.operand.pointer;
  if (pointer == nullptr || pointer->space != Space::Private || pointer->type->scalar_count > kMaxCopiedScalars) {
    return false;
  }
  const Instruction variable = translator_.binary().definition(pointer->variable);
  if (variable[OpVariable::kStorageClass] != spv::StorageClassFunction) return false;
  return std::ranges::none_of(arguments_, [&](const Argument& other) {
    const Pointer* second = other.operand.pointer;
    return &other != &argument && second != nullptr && second->variable == pointer->variable &&
           second->is_stored == pointer->is_stored;
  });
}

void CallArguments::add_pointer(const Pointer& pointer) {
  key_.insert(key_.end(),
              {static_cast<uint64_t>(pointer.space), identity(pointer.type), pointer.variable, pointer.memory.flags,
               pointer.is_packed, pointer.row_major, pointer.matrix_stride_bytes, identity(pointer.leaves.data()),
               identity(pointer.whole_type), identity(pointer.table.data()), identity(pointer.interface),
               identity(pointer.binding), pointer.sampler != nullptr});
  Pointer own = pointer;
  for (const Value* value : values_in(own)) {
    const bool passes = is_passed(own, value);
    if (passes) values_.push_back(*value);
    key_.insert(key_.end(), {value->is_set(), passes, passes ? 0 : value->constant_bits().value_or(0)});
  }
  if (pointer.sampler == nullptr) return;
  // A sampler has no sampler of its own, whatever an invalid module says.
  Pointer sampler = *pointer.sampler;
  sampler.sampler = nullptr;
  add_pointer(sampler);
}

Pointer CallArguments::make_pointer(Pointer pointer, std::span<const Value>& parameters) {
  for (Value* value : values_in(pointer)) {
    if (is_passed(pointer, value)) *value = take(parameters, 1)[0];
  }
  if (pointer.sampler == nullptr) return pointer;
  Pointer sampler = *pointer.sampler;
  sampler.sampler = nullptr;
  pointer.sampler = translator_.keep(make_pointer(sampler, parameters));
  return pointer;
}

std::vector<Operand> CallArguments::make_parameters(std::span<const Value> parameters) {
  std::vector<Operand> operands;
  for (Argument& argument : arguments_) {
    const Operand& operand = argument.operand;
    if (argument.is_copied) {
      const Pointer copy =
          copy_private(translator_, *operand.pointer, take(parameters, operand.pointer->type->scalar_count));
      operands.push_back(pointer_operand(translator_, *operand.type, copy));
      argument.copy = operands.back().pointer;
    } else if (operand.pointer != nullptr) {
      operands.push_back(pointer_operand(translator_, *operand.type, make_pointer(*operand.pointer, parameters)));
    } else {
      const std::span<Value> scalars = translator_.allocate(operand.scalars.size());
      std::ranges::copy(take(parameters, scalars.size()), scalars.begin());
      operands.push_back({operand.type, scalars});
    }
  }
  return operands;
}

std::vector<uint32_t> CallArguments::return_stored(std::vector<Value>& returns) const {
  std::vector<uint32_t> positions;
  for (uint32_t position = 0; position < arguments_.size(); ++position) {
    const Pointer* copy = arguments_[position].copy;
    if (copy == nullptr || !*copy->is_stored) continue;
    positions.push_back(position);
    append_contents(translator_, *copy, returns);
  }
  return positions;
}

void CallArguments::copy_back(std::span<const uint32_t> positions, std::span<const Value> returns) const {
  for (const uint32_t position : positions) {
    const Pointer& pointer = *arguments_[position].operand.pointer;
    store_private(translator_, pointer, take(returns, pointer.type->scalar_count), 0);
  }
}

}  // namespace scoria::spirv
