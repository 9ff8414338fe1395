#include "compiler/spirv/read/source_lines.h"

#include <spirv/unified1/NonSemanticShaderDebugInfo100.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

#include "base/error.h"

namespace scoria::spirv {
namespace {

bool is_debug_info(const Binary& binary, Instruction instruction, uint32_t opcode) {
  return instruction.opcode() == spv::OpExtInst && instruction.word_or(OpExtInst::kInstruction, 0) == opcode &&
         binary.instruction_set(instruction[OpExtInst::kSet]) == InstructionSet::DebugInfo;
}

std::string_view string_of(const Binary& binary, Id id) { return binary.definition(id).text(OpString::kString); }

// The last line named at or before the site. Compilers leave some blocks without one, so an earlier block's serves.
std::optional<Instruction> find_line(const Binary& binary, const Function& function, Site site) {
  std::optional<Instruction> line;
  for (Site next = function.site; next <= site; next += binary.at(next).size()) {
    const Instruction instruction = binary.at(next);
    if (starts_line(binary, instruction)) line = instruction;
    if (instruction.opcode() == spv::OpNoLine) line.reset();
  }
  return line;
}

std::string embedded_source(const Binary& binary, Id file) {
  std::string source;
  bool is_wanted = false;
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpSource) {
      is_wanted = instruction.has(OpSource::kText) && instruction[OpSource::kFile] == file;
      if (is_wanted) source = instruction.text(OpSource::kText);
    } else if (instruction.opcode() == spv::OpSourceContinued) {
      if (is_wanted) source += instruction.text(OpSourceContinued::kText);
    } else if (is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugSource)) {
      is_wanted = instruction.has(DebugSource::kText) && instruction[DebugSource::kFile] == file;
      if (is_wanted) source = string_of(binary, instruction[DebugSource::kText]);
    } else if (is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugSourceContinued)) {
      if (is_wanted) source += string_of(binary, instruction[DebugSourceContinued::kText]);
    }
  }
  return source;
}

// Obeys #line, which glslang puts after a preamble of its own.
std::string line_of(std::string_view source, uint32_t wanted) {
  constexpr std::string_view kDirective = "#line ";
  std::string_view found;
  for (uint32_t number = 1; !source.empty();) {
    const std::string_view line = source.substr(0, source.find('\n'));
    source.remove_prefix(std::min(line.size() + 1, source.size()));
    if (line.starts_with(kDirective)) {
      std::from_chars(line.data() + kDirective.size(), line.data() + line.size(), number);
    } else if (number++ == wanted) {
      found = line;
    }
  }
  const size_t first = found.find_first_not_of(" \t\r");
  if (first == std::string_view::npos) return {};
  return std::string(found.substr(first, found.find_last_not_of(" \t\r") + 1 - first));
}

std::string function_name(const Binary& binary, Id id) {
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() != spv::OpName || instruction[OpName::kTarget] != id) continue;
    const std::string_view mangled = instruction.text(OpName::kName);
    return std::string(mangled.substr(0, mangled.find('(')));
  }
  return {};
}

void describe(const Binary& binary, const Function& function, Site site, runtime::SourceLine& source) {
  source.function = function_name(binary, binary.at(function.site).result());
  const std::optional<Instruction> found = find_line(binary, function, site);
  if (!found) return;
  const Instruction line = *found;
  const bool is_op_line = line.opcode() == spv::OpLine;
  const Id file = is_op_line ? line[OpLine::kFile] : binary.definition(line[DebugLine::kSource])[DebugSource::kFile];
  source.line = is_op_line ? line[OpLine::kLine] : binary.definition(line[DebugLine::kLineStart])[OpConstant::kValue];
  source.file = string_of(binary, file);
  source.text = line_of(embedded_source(binary, file), source.line);
}

}  // namespace

bool starts_line(const Binary& binary, Instruction instruction) {
  return instruction.opcode() == spv::OpLine ||
         is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugLine);
}

runtime::SourceLine locate(const Binary& binary, Site site) {
  const auto after = std::ranges::upper_bound(binary.functions(), site, {}, &Function::site);
  runtime::SourceLine source;
  if (after == binary.functions().begin() || site >= binary.words().size()) return source;
  try {
    describe(binary, *(after - 1), site, source);
  } catch (const Error&) {
    source.text.clear();
  }
  return source;
}

}  // namespace scoria::spirv
