#include "compiler/spirv/read/counted_runs.h"

#include <algorithm>

#include "compiler/spirv/read/matrix_grammar.h"
#include "compiler/spirv/read/source_lines.h"
#include "compiler/spirv/read/sparse_opcodes.h"

namespace scoria::spirv {
namespace {

bool points_into_buffer(const Binary& binary, Id pointer) {
  const Instruction type = binary.type_of(pointer);
  if (type.opcode() != spv::OpTypePointer && type.opcode() != kOpTypeUntypedPointer) return false;
  const uint32_t storage_class = type[OpTypePointer::kStorageClass];
  return storage_class == spv::StorageClassUniform || storage_class == spv::StorageClassStorageBuffer ||
         storage_class == spv::StorageClassPhysicalStorageBuffer ||
         storage_class == spv::StorageClassShaderRecordBufferKHR;
}

bool samples(uint32_t opcode) {
  opcode = without_residency(opcode);
  return opcode >= spv::OpImageSampleImplicitLod && opcode <= spv::OpImageDrefGather && opcode != spv::OpImageFetch;
}

void count_instruction(const Binary& binary, Instruction instruction, runtime::CountedRun& run) {
  const uint32_t opcode = instruction.opcode();
  ++run.instructions;
  if (opcode == spv::OpLoad && points_into_buffer(binary, instruction[OpLoad::kPointer])) ++run.buffer_loads;
  if (opcode == spv::OpStore && points_into_buffer(binary, instruction[OpStore::kPointer])) ++run.buffer_stores;
  const auto is_in_buffer = [&](std::optional<Word> word) {
    return word && points_into_buffer(binary, instruction[*word]);
  };
  if (is_in_buffer(matrix_load_pointer(opcode))) ++run.buffer_loads;
  if (is_in_buffer(matrix_store_pointer(opcode))) ++run.buffer_stores;
  if (is_atomic_opcode(opcode)) ++run.atomics;
  if (samples(opcode)) ++run.image_samples;
}

bool can_end_lanes(uint32_t opcode) {
  return opcode == spv::OpDemoteToHelperInvocation || opcode == spv::OpReportIntersectionKHR;
}

bool discards(const Binary& binary, const Block& block) {
  const uint32_t last = binary.at(block.terminator).opcode();
  if (last == spv::OpKill || last == spv::OpTerminateInvocation || last == spv::OpEmitMeshTasksEXT ||
      last == spv::OpIgnoreIntersectionKHR || last == spv::OpTerminateRayKHR)
    return true;
  for (const Instruction instruction : binary.body(block)) {
    if (can_end_lanes(instruction.opcode())) return true;
  }
  return false;
}

}  // namespace

CountedRuns::CountedRuns(const Binary& binary)
    : can_discard_(std::ranges::any_of(binary.blocks(), [&](const Block& block) { return discards(binary, block); })) {
  for (BlockIndex index = 0; index < binary.blocks().size(); ++index) add_block(binary, index);
}

// Lanes that are discarded there stop counting, so the rest of the block may have a lower count.
bool CountedRuns::ends_run(Instruction instruction) const {
  return can_discard_ && (instruction.opcode() == spv::OpFunctionCall || can_end_lanes(instruction.opcode()));
}

void CountedRuns::add_block(const Binary& binary, BlockIndex index) {
  const Block& block = binary.blocks()[index];
  first_runs_.push_back(static_cast<uint32_t>(runs_.size()));
  runs_.push_back({.block_index = index, .site = block.first});
  bool has_line = false;
  for (const Instruction instruction : binary.body(block)) {
    const Site next = binary.site_of(instruction) + instruction.size();
    if (!has_line && starts_line(binary, instruction)) {
      runs_.back().site = next;
      has_line = true;
    }
    if (binary.is_debug(instruction)) continue;
    count_instruction(binary, instruction, runs_.back());
    if (ends_run(instruction)) runs_.push_back({.block_index = index, .starts_block = false, .site = next});
  }
  ++runs_.back().instructions;  // the terminator
}

}  // namespace scoria::spirv
