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

SourcePosition debug_position(const Binary& binary, Id source, Id line) {
  return {binary.definition(source)[DebugSource::kFile], binary.definition(line)[OpConstant::kValue]};
}

// The DebugFunction that describes it.
std::optional<Instruction> debug_function_of(const Binary& binary, const Function& function) {
  if (function.block_count == 0) return std::nullopt;
  for (const Instruction instruction : binary.body(binary.blocks()[function.first_block])) {
    if (is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugFunctionDefinition)) {
      return binary.definition(instruction[DebugFunctionDefinition::kFunction]);
    }
  }
  return std::nullopt;
}

// An OpLine that stands just before the OpFunction.
std::optional<Instruction> line_before(const Binary& binary, const Function& function) {
  const bool is_first = &function == binary.functions().data();
  std::optional<Instruction> last;
  for (const Instruction instruction :
       is_first ? binary.declarations() : binary.between((&function - 1)->site, function.site)) {
    last = instruction;
  }
  return last && last->opcode() == spv::OpLine ? last : std::nullopt;
}

// The last line named at or before the site. Compilers leave some blocks without one, so an earlier block's serves.
std::optional<Instruction> find_line(const Binary& binary, const Function& function, Site site) {
  std::optional<Instruction> line = line_before(binary, function);
  for (Site next = function.site; next <= site; next += binary.at(next).size()) {
    const Instruction instruction = binary.at(next);
    if (starts_line(binary, instruction) && position_of(binary, instruction).line != 0) line = instruction;
    if (ends_line(binary, instruction)) line.reset();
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

std::string_view declared_name(const Binary& binary, Id id) {
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpName && instruction[OpName::kTarget] == id)
      return instruction.text(OpName::kName);
  }
  return {};
}

std::string_view mangled_name(const Binary& binary, Id id) {
  if (const std::string_view name = declared_name(binary, id); !name.empty()) return name;
  const Instruction definition = binary.definition(id);
  if (definition.opcode() == spv::OpVariable) {
    // A block with no instance name goes by that of its type.
    return declared_name(binary, binary.type_of(id)[OpTypePointer::kPointeeType]);
  }
  if (definition.opcode() == kOpUntypedVariable && definition.has(OpUntypedVariable::kDataType)) {
    return declared_name(binary, definition[OpUntypedVariable::kDataType]);
  }
  if (definition.opcode() != spv::OpFunction) return {};
  const std::optional<Instruction> debug = debug_function_of(binary, binary.function(id));
  return debug ? string_of(binary, (*debug)[DebugFunction::kName]) : std::string_view();
}

void describe(const Binary& binary, const Function& function, Site site, runtime::SourceLine& source) {
  source.function = source_name(binary, binary.at(function.site).result());
  const std::optional<Instruction> found = find_line(binary, function, site);
  if (!found) return;
  const auto [file, line] = position_of(binary, *found);
  source.line = line;
  source.file = string_of(binary, file);
  source.text = line_of(embedded_source(binary, file), source.line);
}

}  // namespace

bool starts_line(const Binary& binary, Instruction instruction) {
  return instruction.opcode() == spv::OpLine ||
         is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugLine);
}

bool ends_line(const Binary& binary, Instruction instruction) {
  return instruction.opcode() == spv::OpNoLine ||
         is_debug_info(binary, instruction, NonSemanticShaderDebugInfo100DebugNoLine);
}

SourcePosition position_of(const Binary& binary, Instruction line) {
  if (line.opcode() == spv::OpLine) return {line[OpLine::kFile], line[OpLine::kLine]};
  return debug_position(binary, line[DebugLine::kSource], line[DebugLine::kLineStart]);
}

std::optional<SourcePosition> position_of(const Binary& binary, const Function& function) {
  if (const std::optional<Instruction> debug = debug_function_of(binary, function)) {
    const SourcePosition position =
        debug_position(binary, (*debug)[DebugFunction::kSource], (*debug)[DebugFunction::kLine]);
    if (position.line != 0) return position;
  }
  if (const std::optional<Instruction> line = line_before(binary, function); line && (*line)[OpLine::kLine] != 0) {
    return position_of(binary, *line);
  }
  for (Site site = function.site; binary.at(site).opcode() != spv::OpFunctionEnd; site += binary.at(site).size()) {
    if (!starts_line(binary, binary.at(site))) continue;
    if (const SourcePosition position = position_of(binary, binary.at(site)); position.line != 0) return position;
  }
  return std::nullopt;
}

std::string_view string_of(const Binary& binary, Id id) {
  const Instruction definition = binary.definition(id);
  require(definition.opcode() == spv::OpString, "an id is used where a string is needed");
  return definition.text(OpString::kString);
}

std::string source_name(const Binary& binary, Id id) {
  try {
    const std::string_view mangled = mangled_name(binary, id);
    return std::string(mangled.substr(0, mangled.find('(')));
  } catch (const Error&) {
    return {};
  }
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
