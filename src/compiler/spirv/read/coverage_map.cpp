#include "compiler/spirv/read/coverage_map.h"

#include <map>
#include <set>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "compiler/spirv/read/flow_graph.h"
#include "compiler/spirv/read/source_lines.h"

namespace scoria::spirv {
namespace {

using observe::CoverageRecord;

// A phi has the line of the variable that it replaced. A line that prints is code, whether or not printing is on.
bool is_code(const Binary& binary, Instruction instruction) {
  const uint32_t opcode = instruction.opcode();
  if (opcode == spv::OpExtInst) {
    const Instruction set = binary.definition(instruction[OpExtInst::kSet]);
    if (set.text(OpExtInstImport::kName) == "NonSemantic.DebugPrintf") return true;
  }
  return opcode != spv::OpPhi && opcode != spv::OpVariable && opcode != spv::OpUnreachable &&
         !binary.is_debug(instruction);
}

std::vector<uint64_t> successors_of(const Binary& binary, Instruction branch) {
  std::vector<uint64_t> successors;
  std::set<BlockIndex> seen;
  const auto add = [&](BlockIndex target) {
    if (seen.insert(target).second) successors.push_back(target);
  };
  if (branch.opcode() == spv::OpBranch) {
    add(binary.block_index(branch[OpBranch::kTarget]));
  } else if (branch.opcode() == spv::OpBranchConditional) {
    add(binary.block_index(branch[OpBranchConditional::kTrueLabel]));
    add(binary.block_index(branch[OpBranchConditional::kFalseLabel]));
  } else if (branch.opcode() == spv::OpSwitch) {
    for (const SwitchCase& each : switch_cases(binary, branch)) add(each.target);
    add(binary.block_index(branch[OpSwitch::kDefault]));
  }
  return successors;
}

class CoverageMapper {
 public:
  explicit CoverageMapper(const Binary& binary) : binary_(binary) {}

  CoverageRecord map() {
    for (const Function& function : binary_.functions()) {
      if (function.block_count != 0) add_function(function);
    }
    return std::move(record_);
  }

 private:
  CoverageRecord::Line line_at(const SourcePosition& position) {
    if (position.line == 0) return {};
    const auto [file, is_new] = files_.try_emplace(position.file, record_.files.size());
    if (is_new) record_.files.emplace_back(string_of(binary_, position.file));
    return {file->second, position.line};
  }

  void add_function(const Function& function) {
    latest_ = position_of(binary_, function).value_or(SourcePosition{});
    if (latest_.line != 0) {
      const Id id = binary_.at(function.site).result();
      const std::string name = source_name(binary_, id);
      record_.functions.push_back(
          {name.empty() ? format_text("function_%u", id) : name, line_at(latest_), function.first_block});
    }
    for (const Block& block : binary_.blocks().subspan(function.first_block, function.block_count)) add_block(block);
  }

  // A line's scope ends with its block. Carried further, a block with none would count for the last line of an arm.
  void add_block(const Block& block) {
    const Instruction branch = binary_.at(block.terminator);
    std::set<SourcePosition> positions;
    SourcePosition current;
    for (const Instruction instruction : binary_.between(block.first, block.terminator + branch.size())) {
      if (starts_line(binary_, instruction)) {
        current = position_of(binary_, instruction);
        if (current.line != 0) latest_ = current;
      } else if (ends_line(binary_, instruction)) {
        current = {};
      } else if (current.line != 0 && is_code(binary_, instruction)) {
        positions.insert(current);
      }
    }
    CoverageRecord::Block mapped{.branch_line = line_at(latest_), .successors = successors_of(binary_, branch)};
    for (const SourcePosition& position : positions) mapped.lines.push_back(line_at(position));
    record_.blocks.push_back(std::move(mapped));
  }

  const Binary& binary_;
  CoverageRecord record_;
  std::map<Id, uint64_t> files_;
  SourcePosition latest_;  // in this function
};

}  // namespace

CoverageRecord coverage_map(const Binary& binary) {
  try {
    return CoverageMapper(binary).map();
  } catch (const Error&) {
    return {};
  }
}

}  // namespace scoria::spirv
