#include "compiler/jit/target/x86/quick/variables.h"

namespace scoria::jit::quick {

using ir::Op;
using namespace x86;

Variables::Variables(Values& values, const ir::Structure& structure)
    : values_(values), is_last_read_(values.function().size()) {
  for (const ir::Variable& variable : values.function().variables) {
    const ir::Slot& slot = values.program().state.variables[parts_.size()];
    parts_.push_back(variable.is_array ? Parts{} : values.new_parts(variable.type, variable.varying, slot, true));
  }
  find_last_reads(structure);
}

// It finds the usual cases: the last Get of all, and the only Get of a variable that each trip of a loop sets anew.
void Variables::find_last_reads(const ir::Structure& structure) {
  const ir::Function& function = values_.function();
  std::vector<uint32_t> get_counts(parts_.size());
  std::vector<ir::Id> last_sets(parts_.size());
  for (ir::Id id = 0; id < function.size(); ++id) {
    if (function[id].op == Op::Get) ++get_counts[function[id].imm];
    if (function[id].op == Op::Set) last_sets[function[id].imm] = id;
  }
  for (ir::Id id = 0; id < function.size(); ++id) {
    if (function[id].op != Op::Get) continue;
    const ir::Id end = values_.program().state.variables[function[id].imm].last;
    const ir::Id set = last_sets[function[id].imm];
    const ir::Id loop = structure.parent(id);
    is_last_read_[id] = end == id || (get_counts[function[id].imm] == 1 && loop != ir::kNoId &&
                                      end == structure.end(loop) && set > id && structure.parent(set) == loop);
  }
}

bool Variables::select(ir::Id id) {
  const ir::Instruction& instruction = values_.function()[id];
  const ir::Variable& variable = values_.function().variables[instruction.imm];
  if (variable.is_array) return select_element(id);
  const Parts& own = parts_[instruction.imm];
  const uint32_t count = values_.part_count(variable.type, variable.varying);
  if (instruction.op == Op::Get) {
    const Parts value = values_.new_parts(variable.type, variable.varying, {}, false);
    for (uint32_t i = 0; i < count; ++i) values_.copy(value[i], own[i], is_last_read_[id] ? Kind::Take : Kind::Copy);
    values_.define(id, value);
  } else {
    const ir::Id operand = values_.function().operand(id, 0);
    const Parts value = variable.varying ? values_.all_lanes(operand) : Parts{values_.part(operand, 0)};
    for (uint32_t i = 0; i < count; ++i) values_.copy(own[i], value[i]);
  }
  return true;
}

bool Variables::select_element(ir::Id id) {
  const ir::Function& function = values_.function();
  const ir::Variable& array = function.variables[function[id].imm];
  const bool is_get = function[id].op == Op::Get;
  const ir::Id element = function.operand(id, is_get ? 0 : 1);
  if (!array.varying || ir::size_bytes(array.type) != 4 || function[element].varying) return false;

  Reg number = values_.scalar(element);
  if (values_.upper_bound(element) >= array.length) {
    const Reg last = values_.number(array.length - 1);
    values_.effect(kCmp, number, last);
    number = values_.select(Condition::Below, number, last);
  }
  const Reg offset = values_.general_immediate(kImulImmediate, number, 4 * function.lanes);
  const Address start = Address{kState, 0, offset} + values_.program().state.variables[function[id].imm].offset;
  Parts read{};
  for (uint32_t part = 0; part < values_.part_count(); ++part) {
    const Address at = start + part * kVectorBytes;
    const bool is_masked = function[id].operand_count > 2;
    if (is_get || is_masked) read[part] = values_.vector(kVmovups, at);
    if (is_get) continue;
    Reg value = values_.lanes(function.operand(id, 0), part);
    if (is_masked) value = values_.blend(values_.lanes(function.operand(id, 2), part), value, read[part]);
    values_.effect(kVmovupsStore, value, at);
  }
  if (is_get) values_.define(id, read);
  return true;
}

}  // namespace scoria::jit::quick
