#include "compiler/ir/emitter.h"

#include <algorithm>
#include <utility>

#include "compiler/ir/algebra.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

Emitter::Emitter(Function empty) : function_(std::move(empty)), table_(1024, kNoId) {}

Id Emitter::emit(Instruction instruction, const Operands& operands) {
  if (!is_pure(instruction)) return append(instruction, operands);
  if (!is_arithmetic(instruction.op) || instruction.varying) return find_or_append(instruction, operands);

  Operands canonical = operands;
  const Id simpler = simplify_arithmetic(*this, instruction.op, instruction.type, canonical);
  return simpler != kNoId ? simpler : find_or_append(instruction, canonical);
}

Id Emitter::constant(Type type, uint64_t bits) {
  return find_or_append({.op = Op::Const, .type = type, .imm = bits & all_bits(type)}, {});
}

uint32_t Emitter::add_variable(const Variable& variable) {
  function_.variables.push_back(variable);
  return static_cast<uint32_t>(function_.variables.size() - 1);
}

Id Emitter::get(uint32_t variable) {
  const Variable& declared = function_.variables[variable];
  return append({.op = Op::Get, .type = declared.type, .varying = declared.varying, .imm = variable}, {});
}

void Emitter::set(uint32_t variable, Id value) {
  append({.op = Op::Set, .varying = function_.variables[variable].varying, .imm = variable}, {value});
}

Id Emitter::begin(Op op, const Operands& operands, uint64_t imm) {
  const Id id = append({.op = op, .imm = imm}, operands);
  open_.push_back({id, region_, function_start_});
  if (op == Op::Define) function_start_ = id;
  open_region();
  return id;
}

void Emitter::begin_else() {
  SCORIA_ASSERT(!open_.empty());
  region_is_open_[region_] = 0;
  append({.op = Op::Else, .imm = open_.back().id}, {});
  open_region();
}

void Emitter::end() {
  SCORIA_ASSERT(!open_.empty());
  region_is_open_[region_] = 0;
  region_ = open_.back().outer_region;
  function_start_ = open_.back().outer_function_start;
  append({.op = Op::End, .imm = open_.back().id}, {});
  open_.pop_back();
}

Id Emitter::copy(const Function& from, Id id, std::span<const Id> moved) {
  const Instruction& instruction = from[id];
  Operands operands;
  for (const Id operand : from.operands(id)) operands.push_back(moved[operand]);
  if (opens_construct(instruction.op)) return begin(instruction.op, operands, instruction.imm);
  switch (instruction.op) {
    case Op::Else: begin_else(); return kNoId;
    case Op::End: end(); return kNoId;
    case Op::Break: break_to(moved[instruction.imm]); return kNoId;
    default: return emit(instruction, operands);
  }
}

void Emitter::open_region() {
  region_ = static_cast<uint32_t>(region_is_open_.size());
  region_is_open_.push_back(1);
}

Id Emitter::append(const Instruction& instruction, const Operands& operands) {
  region_of_.push_back(is_leaf(instruction.op) ? 0 : region_);
  return function_.append(instruction, operands.span());
}

Id Emitter::find_or_append(const Instruction& instruction, const Operands& operands) {
  if (table_entries_ * 2 > table_.size()) grow_table();
  Id& bucket = bucket_for(instruction, operands.span());
  if (bucket == kNoId) {
    ++table_entries_;
  } else if (is_visible(bucket)) {
    return bucket;
  }
  bucket = append(instruction, operands);
  return bucket;
}

Id& Emitter::bucket_for(const Instruction& instruction, std::span<const Id> operands) {
  constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  uint64_t hash = (instruction.imm ^ instruction.imm >> 29) * kMultiplier;
  hash = (hash + (static_cast<uint64_t>(instruction.op) << 3) + static_cast<uint64_t>(instruction.type)) * kMultiplier;
  for (const Id operand : operands) hash = (hash + operand) * kMultiplier;
  for (size_t index = hash >> 36;; ++index) {
    Id& bucket = table_[index & (table_.size() - 1)];
    if (bucket == kNoId) return bucket;
    const Instruction& other = function_[bucket];
    if (other.op == instruction.op && other.type == instruction.type && other.imm == instruction.imm &&
        other.varying == instruction.varying && std::ranges::equal(function_.operands(bucket), operands)) {
      return bucket;
    }
  }
}

void Emitter::grow_table() {
  const std::vector<Id> old = std::exchange(table_, std::vector<Id>(table_.size() * 4, kNoId));
  for (const Id id : old) {
    if (id != kNoId) bucket_for(function_[id], function_.operands(id)) = id;
  }
}

}  // namespace scoria::ir
