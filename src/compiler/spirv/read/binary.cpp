#include "compiler/spirv/read/binary.h"

#include <cstring>

#include "base/error.h"
#include "base/settings.h"
#include "base/text.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/flow_graph.h"
#include "compiler/spirv/read/grammar_names.h"

namespace scoria::spirv {
namespace {

constexpr uint32_t kNewestVersion = 0x10600;

InstructionSet instruction_set_named(std::string_view name) {
  if (name == "GLSL.std.450") return InstructionSet::Glsl;
  if (name == "SPV_AMD_shader_trinary_minmax") return InstructionSet::TrinaryMinMax;
  // Later versions only add instructions and operands to 100.
  if (name.starts_with("NonSemantic.Shader.DebugInfo.1")) return InstructionSet::DebugInfo;
  if (name == "NonSemantic.DebugPrintf" && settings().debug_printf) return InstructionSet::DebugPrintf;
  if (name.starts_with("NonSemantic.") || name == "OpenCL.DebugInfo.100") return InstructionSet::NonSemantic;
  return InstructionSet::Unknown;
}

}  // namespace

Binary::Binary(const void* code, size_t size_bytes) {
  if (code == nullptr || size_bytes < kHeaderWords * sizeof(uint32_t) || size_bytes % sizeof(uint32_t) != 0) {
    fail_invalid("%zu bytes are not a header and whole words", size_bytes);
  }
  if (size_bytes > kMaxModuleBytes) fail_unsupported("%zu bytes exceed the limit of %u", size_bytes, kMaxModuleBytes);
  words_.resize(size_bytes / sizeof(uint32_t));
  std::memcpy(words_.data(), code, size_bytes);

  read_header();
  index_instructions();
  decorations_.finish();
  check_references();
  for (const Function& function : functions_) {
    analyse_flow(*this, function.first_block, std::span(blocks_).subspan(function.first_block, function.block_count));
  }
}

void Binary::read_header() {
  if (words_[kMagicNumber] == __builtin_bswap32(spv::MagicNumber)) {
    for (uint32_t& word : words_) word = __builtin_bswap32(word);
  }
  if (words_[kMagicNumber] != spv::MagicNumber)
    fail_invalid("it starts with 0x%08x, not the magic number", words_[kMagicNumber]);
  const uint32_t version = words_[kVersion];
  if (version > kNewestVersion) fail_unsupported("version %u.%u is newer than 1.6", version >> 16, version >> 8 & 0xFF);
  const uint32_t bound = words_[kIdBound];
  if (bound > kMaxIdBound) fail_unsupported("the id bound %u exceeds the limit of %u", bound, kMaxIdBound);
  slots_.assign(bound, kNoSlot);
}

void Binary::index_instructions() {
  Place place = Place::Outside;
  for (Site site = kHeaderWords; site < words_.size(); site += at(site).size()) {
    const Instruction instruction = at(site);
    if (instruction.size() == 0) {
      fail_invalid("%s at word %u has no length", opcode_name(instruction.opcode()).c_str(), site);
    }
    if (instruction.size() > words_.size() - site) {
      fail_invalid("it is cut off in %s at word %u", opcode_name(instruction.opcode()).c_str(), site);
    }
    ++instruction_count_;
    define(instruction);
    decorations_.add(instruction);
    place = index_structure(instruction, place);
  }
  require(place == Place::Outside, "it is cut off inside a function");
  require(!functions_.empty(), "it has no function");
}

void Binary::define(Instruction instruction) {
  const std::optional<Word> word = result_word(instruction.opcode());
  if (!word) return;
  const Id id = instruction[*word];
  if (id == 0 || id >= slots_.size()) fail_invalid("id %u is outside the bound of %zu", id, slots_.size());
  if (slots_[id] != kNoSlot) fail_invalid("id %u is defined twice", id);
  slots_[id] = slot_count();

  size_t index = 0;
  switch (instruction.opcode()) {
    case spv::OpLabel: index = blocks_.size(); break;
    case spv::OpFunction: index = functions_.size(); break;
    case spv::OpExtInstImport:
      index = static_cast<size_t>(instruction_set_named(instruction.text(OpExtInstImport::kName)));
      break;
  }
  definitions_.push_back({site_of(instruction), static_cast<uint32_t>(index)});
}

Binary::Place Binary::index_structure(Instruction instruction, Place place) {
  const Site site = site_of(instruction);
  switch (instruction.opcode()) {
    case spv::OpFunction:
      require(place == Place::Outside, "a function starts inside another");
      functions_.push_back({site, static_cast<BlockIndex>(blocks_.size()), 0});
      return Place::InFunction;
    case spv::OpFunctionEnd:
      require(place == Place::InFunction, "a function ends inside a block, or never started");
      return Place::Outside;
    case spv::OpLabel:
      require(place == Place::InFunction, "a block starts inside another, or outside any function");
      blocks_.push_back({.label = instruction[OpLabel::kResult], .first = site + instruction.size()});
      ++functions_.back().block_count;
      return Place::InBlock;
    case spv::OpPhi:
      require(place == Place::InBlock, "OpPhi is outside any block");
      blocks_.back().has_phis = true;
      return place;
    case spv::OpLoopMerge:
    case spv::OpSelectionMerge:
      require(place == Place::InBlock, "a merge instruction is outside any block");
      blocks_.back().merge_instruction = site;
      return place;
  }
  if (!ends_block(instruction.opcode())) return place;
  require(place == Place::InBlock, "a branch is outside any block");
  blocks_.back().terminator = site;
  return Place::InFunction;
}

// The only sign that a module is cut off between two functions is that it refers to a function that is missing.
void Binary::check_references() const {
  bool has_entry_point = false;
  for (const Instruction instruction : between(kHeaderWords, static_cast<Site>(words_.size()))) {
    if (instruction.opcode() == spv::OpEntryPoint) {
      has_entry_point = true;
      index_of(instruction[OpEntryPoint::kFunction], spv::OpFunction);
    } else if (instruction.opcode() == spv::OpFunctionCall) {
      index_of(instruction[OpFunctionCall::kFunction], spv::OpFunction);
    }
  }
  require(has_entry_point, "it has no entry point");
}

Instruction Binary::type_of(Id value) const {
  const Instruction instruction = definition(value);
  if (result_word(instruction.opcode()) != ValueOp::kResult) fail_invalid("id %u is not a value", value);
  return definition(instruction.result_type());
}

bool Binary::has_capability(uint32_t capability) const {
  for (const Instruction instruction : declarations()) {
    if (instruction.opcode() != spv::OpCapability) break;
    if (instruction[OpCapability::kCapability] == capability) return true;
  }
  return false;
}

bool Binary::is_debug(Instruction instruction) const {
  switch (instruction.opcode()) {
    case spv::OpLine:
    case spv::OpNoLine: return true;
    case spv::OpExtInst:
    case kOpExtInstWithForwardRefs: {
      const InstructionSet set = instruction_set(instruction[OpExtInst::kSet]);
      return set == InstructionSet::DebugInfo || set == InstructionSet::NonSemantic;
    }
    default: return false;
  }
}

std::string Binary::name_of_instruction(Instruction instruction) const {
  if (instruction.opcode() != spv::OpExtInst || !instruction.has(OpExtInst::kInstruction)) {
    return opcode_name(instruction.opcode());
  }
  const uint32_t number = instruction[OpExtInst::kInstruction];
  const Id set = instruction[OpExtInst::kSet];
  if (instruction_set(set) == InstructionSet::Glsl) return "GLSL.std.450 " + name_of(NameKind::GlslInstruction, number);
  const std::string_view set_name = definition(set).text(OpExtInstImport::kName);
  return format_text("instruction %u of \"%.*s\"", number, static_cast<int>(set_name.size()), set_name.data());
}

uint32_t Binary::index_of(Id id, spv::Op opcode) const {
  const Definition& found = definitions_[slot(id)];
  const uint32_t actual = at(found.site).opcode();
  if (actual != opcode) {
    fail_invalid("id %u is defined by %s, where %s is needed", id, opcode_name(actual).c_str(),
                 opcode_name(opcode).c_str());
  }
  return found.index;
}

void Binary::fail_undefined(Id id) { fail_invalid("id %u is used but not defined", id); }

}  // namespace scoria::spirv
