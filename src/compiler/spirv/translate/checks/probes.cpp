#include "compiler/spirv/translate/checks/probes.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "base/settings.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using runtime::BeginArguments;
using runtime::Probe;
using runtime::ProbeFrame;
using runtime::ProbeKind;
using runtime::ProbeTable;

constexpr uint32_t kFixedProbes = 2;  // Begin and End

struct InputWord {
  BuiltIn built_in = BuiltIn::None;
  uint32_t component = 0;
  NumberKind kind = NumberKind::Unsigned;
};

// The words of an observe::Invocation.
std::array<InputWord, 4> invocation_words(ShaderStage stage) {
  using enum BuiltIn;
  constexpr NumberKind kFloat = NumberKind::Float;
  switch (stage) {
    case ShaderStage::Vertex: return {{{ViewIndex}, {DrawIndex}, {InstanceIndex}, {VertexIndex}}};
    case ShaderStage::TessControl:
    case ShaderStage::Geometry: return {{{ViewIndex}, {}, {PrimitiveId}, {InvocationId}}};
    case ShaderStage::TessEvaluation:
      return {{{ViewIndex}, {PrimitiveId}, {TessCoord, 1, kFloat}, {TessCoord, 0, kFloat}}};
    case ShaderStage::Fragment: return {{{ViewIndex}, {Layer}, {FragCoord, 1, kFloat}, {FragCoord, 0, kFloat}}};
    case ShaderStage::Task:
    case ShaderStage::Mesh:
    case ShaderStage::Compute: break;
  }
  return {{{WorkgroupId, 2}, {WorkgroupId, 1}, {WorkgroupId, 0}, {LocalInvocationIndex}}};
}

bool has_probes(const Usage& usage) {
  return !usage.probes.empty() || (settings().poison && usage.reflection.workgroup_memory_bytes != 0);
}

// The frame is in the context and not in scratch memory, so that a loop with probes can still be seen to wait.
ir::Memory frame_memory(ir::Builder& builder) { return {builder.context(), ir::kAlwaysReadable | ir::kExclusive, {}}; }

uint32_t row_offset(uint32_t row) {
  return offsetof(runtime::RoutineContext, probe_frame) + row * sizeof(ProbeFrame::Row);
}

}  // namespace

bool Probes::are_needed(const Translator& translator) {
  return translator.trial() != nullptr ? settings().has_probes() : has_probes(translator.usage());
}

Probes::Probes(Translator& translator) : translator_(translator) {
  ir::Builder& builder = translator.builder();
  const ShaderStage stage = translator.shader().stage;
  uint32_t row = 0;
  for (const InputWord& word : invocation_words(stage)) {
    set_row(row++, word.built_in != BuiltIn::None ? translator.implied_input(word.built_in, word.component) : U32(0));
  }
  const auto set_argument = [&](size_t offset, const ir::Value& value) {
    builder.store(frame_memory(builder), row_offset(ProbeFrame::kBeginRow) + offset, value);
  };
  set_argument(offsetof(BeginArguments, resources), translator.environment().resources());
  if (has_workgroups(stage)) {
    set_argument(offsetof(BeginArguments, workgroup_memory), translator.environment().workgroup_memory());
    set_argument(offsetof(BeginArguments, subgroup_id), translator.implied_input(BuiltIn::SubgroupId));
  }
  subgroup_ = stage_index(stage);
  subgroup_ = call(ProbeTable::kBegin, true);
  translator.set_probes(this);
}

ir::U64 Probes::call(uint32_t probe, const ir::Bool& condition) const {
  ir::Builder& builder = translator_.builder();
  const auto function =
      builder.load<ir::Address>(ir::Memory::constant(builder.context()), offsetof(runtime::RoutineContext, probe));
  return builder.call(function, {builder.context(), subgroup_, U32(probe), builder.ballot(condition)});
}

void Probes::emit(Probe probe, const ir::Bool& condition, FunctionRef<void()> fill) {
  if (condition.constant_bits() == 0) return;
  probe.site = translator_.site();
  const std::map<Probe, uint32_t>& known = translator_.usage().probes;
  if (const Trial* trial = translator_.trial()) trial->usage.probes.emplace(probe, known.size() + kFixedProbes);
  const auto found = known.find(probe);
  require(found != known.end(), "a probe was not seen in the trial");

  ir::Builder& builder = translator_.builder();
  const ir::Bool takes_part = condition & !translator_.is_helper();
  ir::Bool is_wanted = true;
  if (probe.kind == ProbeKind::Access || probe.kind == ProbeKind::TexelAccess) {
    const auto flags =
        builder.load<ir::Address>(ir::Memory::constant(subgroup_), offsetof(runtime::ProbedSubgroup, is_wanted));
    is_wanted = builder.load<U32>(ir::Memory::constant(flags), found->second, 1) != 0;
  } else if (!condition.is_constant()) {
    is_wanted = builder.any(takes_part);
  }
  builder.when(is_wanted, [&] {
    fill();
    call(found->second, takes_part);
  });
}

void Probes::set_row(uint32_t row, const ir::Value& value) const {
  ir::Builder& builder = translator_.builder();
  builder.store(frame_memory(builder), builder.lane_index() * ir::size_bytes(value.type()) + row_offset(row), value);
}

runtime::ProbedBinding probed_binding(const Binding& binding) {
  const BindingLayout& layout = binding.layout;
  const bool is_counted = layout.type != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK && !layout.variable_count &&
                          layout.type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
  const bool is_dynamic = layout.type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
                          layout.type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  return {binding.set,
          layout.binding,
          layout.offset_bytes,
          layout.stride_bytes,
          is_counted ? layout.count : 0,
          is_dynamic ? std::optional(layout.dynamic_index) : std::nullopt};
}

void imply_probe_inputs(Interface& interface, ShaderStage stage) {
  for (const InputWord& word : invocation_words(stage)) {
    if (word.built_in != BuiltIn::None) interface.imply_input(word.built_in, word.component, word.kind);
  }
  if (has_workgroups(stage)) interface.imply_input(BuiltIn::SubgroupId, 0, NumberKind::Unsigned);
}

std::shared_ptr<const ProbeTable> make_probe_table(const Specialised& shader) {
  const Usage& usage = shader.usage;
  if (!has_probes(usage)) return nullptr;
  auto table = std::make_shared<ProbeTable>();
  table->probes.resize(usage.probes.size() + kFixedProbes);
  table->probes[ProbeTable::kEnd].kind = ProbeKind::End;
  for (const auto& [probe, index] : usage.probes) table->probes[index] = probe;
  table->lanes = shader.subgroup_size;
  table->workgroup_size = shader.modes.workgroup_size;
  table->workgroup_memory_bytes = usage.reflection.workgroup_memory_bytes;
  for (const auto& [id, offset_bytes] : usage.workgroup_offsets) {
    const Instruction variable = shader.binary.definition(id);
    const Pointer whole{
        .type = shader.types[variable.result_type()].element,
        .is_packed = !shader.workgroup_has_layout || variable[OpVariable::kStorageClass] != spv::StorageClassWorkgroup};
    table->workgroup_variables.push_back(
        {id, {offset_bytes, extent_bytes(whole)}, variable.has(OpVariable::kInitializer)});
  }
  std::ranges::sort(table->workgroup_variables, {}, [](const runtime::WorkgroupVariable& variable) {
    return std::pair(variable.bytes.offset_bytes, variable.id);
  });
  return table;
}

}  // namespace scoria::spirv
