#include "compiler/spirv/translate/specialised.h"

#include <algorithm>

#include "base/error.h"
#include "base/settings.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/grammar_names.h"
#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/execution_modes.h"
#include "compiler/spirv/translate/matrix/instructions.h"
#include "compiler/spirv/translate/matrix/sizes.h"
#include "compiler/spirv/translate/mesh_shading.h"
#include "compiler/spirv/translate/rays/shader_calls.h"

namespace scoria::spirv {
namespace {

bool declares_nothing(uint32_t opcode) {
  switch (opcode) {
    case spv::OpNop:
    case spv::OpCapability:
    case spv::OpExtension:
    case spv::OpExtInstImport:
    case spv::OpMemoryModel:
    case spv::OpEntryPoint:
    case spv::OpExecutionMode:
    case spv::OpExecutionModeId:
    case spv::OpString:
    case spv::OpSource:
    case spv::OpSourceContinued:
    case spv::OpSourceExtension:
    case spv::OpName:
    case spv::OpMemberName:
    case spv::OpModuleProcessed:
    case spv::OpDecorate:
    case spv::OpDecorateId:
    case spv::OpDecorateString:
    case spv::OpMemberDecorate:
    case kOpMemberDecorateId:
    case spv::OpMemberDecorateString:
    case spv::OpDecorationGroup:
    case spv::OpGroupDecorate:
    case spv::OpGroupMemberDecorate: return true;
    default: return false;
  }
}

bool can_be_untyped(uint32_t storage_class) {
  return storage_class == spv::StorageClassUniformConstant || storage_class == spv::StorageClassUniform ||
         storage_class == spv::StorageClassStorageBuffer || storage_class == spv::StorageClassPushConstant ||
         storage_class == spv::StorageClassWorkgroup;
}

BoundsReports bounds_reports_for(const ShaderInfo& info) {
  if (!settings().check_bounds) return {};
  return {!info.robust_uniform_buffers, !info.robust_storage_buffers, !info.null_descriptors};
}

// A tensor view's type has a Boolean.
uint64_t type_operand(Values& constants, Id id) {
  const ir::Value value = constants.scalar(id);
  return value.type() == ir::Type::Bool ? value.constant_bits() != 0 : constants.constant(id);
}

void check_workgroup_size(const std::array<uint32_t, 3>& size) {
  uint64_t invocations = 1;
  for (const uint32_t extent : size) {
    invocations *= extent;
    if (invocations == 0 || invocations > kMaxWorkgroupInvocations) {
      fail_invalid("a workgroup of %ux%ux%u is not 1 to %u invocations", size[0], size[1], size[2],
                   kMaxWorkgroupInvocations);
    }
  }
}

// Profiles name a shader by this, so it must not depend on the order of the stages.
Hash128 identity_of(const Module& module, ShaderStage stage, std::string_view entry_point) {
  const auto model = static_cast<uint8_t>(stage_row(stage).execution_model);
  return hash128(&model, sizeof(model), hash128(entry_point.data(), entry_point.size(), module.hash()));
}

}  // namespace

Specialised::Specialised(const Module& module, const ShaderInfo& info)
    : binary(module.binary()),
      stage(info.stage),
      entry_point(info.entry_point),
      subgroup_size(choose_subgroup_size(binary, info)),
      is_instrumented(info.instrumented || !settings().coverage_file.empty()),
      view_is_device_index(info.view_is_device_index),
      has_sparse_residency(info.has_sparse_residency),
      bounds_reports(bounds_reports_for(info)),
      heap_tables(info.heaps.tables),
      identity(identity_of(module, stage, entry_point)),
      types(binary),
      constants(binary, types, float_modes) {
  const Instruction entry = find_entry_point();
  function = entry[OpEntryPoint::kFunction];
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpExecutionMode && instruction[OpExecutionMode::kFunction] == function) {
      apply_execution_mode(instruction, modes, float_modes);
    }
  }
  declare_all(info.specialisation);
  finish_modes();
  const std::span<const Id> variables = entry.from(OpEntryPoint::kName + words_of_text(entry_point));
  interface = Interface(binary, types, stage, variables);
  reserve_task_payload(*this, variables);
  list_call_variables(*this, variables);
  if (settings().has_probes()) imply_probe_inputs(interface, stage);
  if (types.has_matrices()) {
    matrix_lifetimes.emplace(binary, types);
    if (stage == ShaderStage::Compute) interface.imply_input(BuiltIn::SubgroupId, 0, NumberKind::Unsigned);
  }
  if (is_instrumented || !settings().profile_file.empty()) counted_runs.emplace(binary);
}

Instruction Specialised::find_entry_point() const {
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpEntryPoint &&
        instruction[OpEntryPoint::kExecutionModel] == stage_row(stage).execution_model &&
        instruction.text(OpEntryPoint::kName) == entry_point) {
      return instruction;
    }
  }
  fail_invalid("the module has no such entry point for this stage");
}

void Specialised::declare_all(const VkSpecializationInfo* specialisation) {
  const Specialisation given(specialisation);
  for (const Instruction instruction : binary.declarations()) {
    try {
      declare(instruction, given);
    } catch (const Error& error) {
      fail(error.result(), "%s (%s at word %u)", error.what(), opcode_name(instruction.opcode()).c_str(),
           binary.site_of(instruction));
    }
  }
}

void Specialised::declare(Instruction instruction, const Specialisation& specialisation) {
  if (declares_variable(instruction.opcode())) return declare_variable(instruction);
  if (declares_nothing(instruction.opcode()) || binary.is_debug(instruction)) return;
  if (types.declare(instruction, [&](Id id) { return type_operand(constants, id); })) return;
  if (types.has_matrices() && translate_matrix_constant(*this, instruction)) return;
  if (!declare_constant(constants, instruction, specialisation, identity)) fail_unsupported("this declaration");
}

void Specialised::declare_variable(Instruction instruction) {
  const Type& type = types[instruction.result_type()];
  require(type.kind == TypeKind::Pointer && type.element != nullptr &&
              type.storage_class == instruction[OpVariable::kStorageClass],
          "the type of a variable is not a pointer to its storage class");
  require(type.is_untyped == (instruction.opcode() == kOpUntypedVariable), "a variable has the wrong kind of pointer");
  require(!type.is_untyped || can_be_untyped(type.storage_class),
          "an untyped variable is in memory that has no layout");
  if (type.storage_class == spv::StorageClassPrivate) private_variables.push_back(instruction);
  const Type& data = types.data_type(instruction);
  if (type.storage_class == spv::StorageClassWorkgroup && binary.decorations().of(data.id).has(spv::DecorationBlock)) {
    workgroup_has_layout = true;
    if (binary.decorations().of(instruction.result()).has(spv::DecorationAliased)) {
      aliased_workgroup_bytes = std::max(aliased_workgroup_bytes, data.explicit_span_bytes);
    }
  }
}

void Specialised::read_workgroup_size() {
  if (std::exchange(has_read_workgroup_size_, true)) return;
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpExecutionModeId && instruction[OpExecutionMode::kFunction] == function &&
        instruction[OpExecutionMode::kMode] == spv::ExecutionModeLocalSizeId) {
      apply_execution_mode_id(instruction, constants, modes, float_modes);
    }
  }
  apply_size_constant();
}

// A constant decorated WorkgroupSize takes precedence over the execution modes (Vulkan, "Built-In Variables").
void Specialised::apply_size_constant() {
  for (const Instruction instruction : binary.declarations()) {
    const uint32_t opcode = instruction.opcode();
    if ((opcode != spv::OpConstantComposite && opcode != spv::OpSpecConstantComposite) ||
        constants.decorations(instruction.result()).find(spv::DecorationBuiltIn) != spv::BuiltInWorkgroupSize ||
        !constants.has(instruction.result())) {
      continue;
    }
    const Scalars size = constants.scalars(instruction.result(), 3);
    for (uint32_t axis = 0; axis < 3; ++axis) {
      modes.workgroup_size[axis] = static_cast<uint32_t>(size[axis].constant_bits().value_or(0));
    }
  }
}

void Specialised::finish_modes() {
  for (const Instruction instruction : binary.declarations()) {
    if (instruction.opcode() == spv::OpExecutionModeId && instruction[OpExecutionMode::kFunction] == function) {
      apply_execution_mode_id(instruction, constants, modes, float_modes);
    }
  }
  if (!has_workgroups(stage)) return;

  apply_size_constant();
  check_workgroup_size(modes.workgroup_size);
  if (stage == ShaderStage::Mesh) check_mesh_modes(modes);
}

}  // namespace scoria::spirv
