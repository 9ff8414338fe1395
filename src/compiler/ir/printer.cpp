#include "compiler/ir/printer.h"

#include <algorithm>

#include "base/text.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

std::string constant_text(Type type, uint64_t bits) {
  switch (type) {
    case Type::Bool: return bits != 0 ? "true" : "false";
    case Type::F32: return format_text("%.9g", static_cast<double>(std::bit_cast<float>(static_cast<uint32_t>(bits))));
    case Type::F64: return format_text("%.17g", std::bit_cast<double>(bits));
    default: return format_text("%ld", sign_extend(type, bits));
  }
}

std::string lane_constants_text(const Function& function, const Instruction& instruction) {
  const uint64_t* lanes = &function.lane_constants[instruction.imm];
  std::string text;
  bool all_equal = true;
  for (uint32_t lane = 0; lane < function.lanes; ++lane) {
    text += (lane == 0 ? "" : " ") + constant_text(instruction.type, lanes[lane]);
    all_equal &= lanes[lane] == lanes[0];
  }
  return "<" + (all_equal ? constant_text(instruction.type, lanes[0]) : text) + ">";
}

std::string operand_text(const Function& function, Id id) {
  const Instruction& instruction = function[id];
  if (instruction.op == Op::Const) return constant_text(instruction.type, instruction.imm);
  if (instruction.op == Op::LaneConst) return lane_constants_text(function, instruction);
  return format_text("%%%u", id);
}

std::string access_text(const Function& function, const Instruction& instruction) {
  static constexpr const char* kAtomicNames[] = {"add",   "and",      "or",           "xor",  "min_u", "min_s", "max_u",
                                                 "max_s", "exchange", "compare_swap", "fadd", "fmin",  "fmax"};
  static constexpr const char* kFlagNames[] = {"checked",  "constant", "readable", "exclusive",
                                               "volatile", "unmasked", "adjacent", "apart"};
  const Access access = instruction.access();
  std::string text = format_text(" %u x %s", access.count, name(access.type));
  if (access.component_bytes < 4) text += format_text(":%u", access.component_bytes * 8U);
  if (instruction.op == Op::Atomic) text += format_text(" %s", kAtomicNames[static_cast<int>(access.atomic)]);
  for (uint32_t bit = 0; bit < std::size(kFlagNames); ++bit) {
    if ((access.flags >> bit & 1) != 0) text += format_text(" %s", kFlagNames[bit]);
  }
  if (!instruction.varying) return text;
  if (access.run == 1) return text + " scattered";
  text += format_text(" stride %d", access.stride_bytes);
  return access.run == function.lanes ? text : text + format_text(" in runs of %u", access.run);
}

std::string detail_text(const Function& function, const Instruction& instruction) {
  const Op op = instruction.op;
  if (is_access(op)) return access_text(function, instruction);
  if (op == Op::Get || op == Op::Set) return format_text(" $%lu", instruction.imm);
  if (op == Op::Break) return format_text(" %%%lu", instruction.imm);
  if (op == Op::Result || op == Op::Scratch || op == Op::Data) return format_text(" #%lu", instruction.imm);
  if (op == Op::Invoke) return format_text(" @%lu", instruction.imm);
  if (uses_call_slot(op)) return format_text(" #%u", instruction.slot().position);
  return {};
}

std::string body_text(const Function& function) {
  std::string text;
  constexpr size_t kMaxIndentation = 64;  // keeps the text of deeply nested code linear in its size
  size_t depth = 1;
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    const Op op = instruction.op;
    if (op == Op::Const || op == Op::LaneConst) continue;
    if (op == Op::Else || op == Op::End) --depth;
    text.append(std::min(depth, kMaxIndentation) * 2, ' ');
    if (instruction.type != Type::Void || op == Op::Load || opens_construct(op)) text += format_text("%%%u = ", id);
    text += name(op);
    if (instruction.type != Type::Void) {
      text += instruction.varying ? format_text(" <%s>", name(instruction.type))
                                  : format_text(" %s", name(instruction.type));
    }
    text += detail_text(function, instruction);
    const char* separator = is_access(op) ? ": " : " ";
    for (const Id operand : function.operands(id)) {
      text += separator + operand_text(function, operand);
      separator = ", ";
    }
    text += '\n';
    if (opens_construct(op) || op == Op::Else) ++depth;
  }
  return text;
}

std::string callee_text(size_t number, const Function& callee) {
  return format_text("function @%zu\n", number) + body_text(callee);
}

}  // namespace

std::string print(const Function& function) {
  std::string text = format_text("function of %u lanes\n", function.lanes) + body_text(function);
  for (size_t number = 0; function.callees && number < function.callees->size(); ++number) {
    text += callee_text(number, (*function.callees)[number]);
  }
  return text;
}

std::string print(const Program& program) {
  std::string text = print(program.function);
  for (size_t number = 0; number < program.callees.size(); ++number) {
    text += callee_text(number, program.callees[number].function);
  }
  return text;
}

}  // namespace scoria::ir
