#include "compiler/spirv/translate/checks/probes.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "base/settings.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::LogUse;
using ir::U32;
using runtime::kMainLog;
using runtime::kWorkgroupLog;
using runtime::Probe;
using runtime::ProbeKind;
using runtime::ProbeTable;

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
    // These stages have no InvocationId of their own, and give the words of a runtime::DrawWorkgroup for it.
    case ShaderStage::Task:
    case ShaderStage::Mesh: return {{{InvocationId, 0}, {InvocationId, 1}, {InvocationId, 2}, {LocalInvocationIndex}}};
    case ShaderStage::Compute: return {{{WorkgroupId, 2}, {WorkgroupId, 1}, {WorkgroupId, 0}, {LocalInvocationIndex}}};
    default: return {{{}, {LaunchId, 2}, {LaunchId, 1}, {LaunchId, 0}}};
  }
}

bool has_probes(const Usage& usage) {
  return !usage.probes.empty() || (settings().poison && usage.reflection.workgroup_memory_bytes != 0);
}

constexpr uint32_t tag_of(ProbeKind fixed) { return static_cast<uint32_t>(fixed); }

bool is_finding(ProbeKind kind) {
  return kind == ProbeKind::BadIndex || kind == ProbeKind::VaryingDescriptor || kind == ProbeKind::UnwrittenDescriptor;
}

bool is_of_workgroup_log(const Probe& probe) {
  return probe.kind == ProbeKind::WorkgroupBarrier ||
         (probe.kind == ProbeKind::Access && probe.memory == runtime::MemoryKind::Workgroup);
}

template <typename Predicate>
bool may_have_probe(const Translator& translator, Predicate predicate) {
  return translator.trial() != nullptr ||
         std::ranges::any_of(translator.usage().probes, [&](const auto& known) { return predicate(known.first); });
}

}  // namespace

bool Probes::are_needed(const Translator& translator) {
  return translator.trial() != nullptr ? settings().has_probes() : has_probes(translator.usage());
}

Probes::Probes(Translator& translator)
    : translator_(translator),
      key_(translator.builder().scratch(1)),
      uses_workgroup_log_(has_workgroups(translator.shader().stage) && may_have_probe(translator, is_of_workgroup_log)),
      has_atomics_(may_have_probe(translator, [](const Probe& probe) { return probe.is_atomic; })),
      has_fences_(may_have_probe(translator, [](const Probe& probe) { return probe.acquires || probe.releases; })) {
  const auto is_barrier = [](const Probe& probe) { return probe.kind == ProbeKind::WorkgroupBarrier; };
  if (settings().check_races && may_have_probe(translator, is_barrier)) barriers_.emplace(translator.builder(), 0);
  begin();
  translator.set_probes(this);
}

void Probes::begin() {
  ir::Builder& builder = translator_.builder();
  const ShaderStage stage = translator_.shader().stage;
  std::array<ir::Value, 4> words;
  std::ranges::transform(invocation_words(stage), words.begin(), [&](const InputWord& word) {
    return word.built_in != BuiltIn::None ? translator_.implied_input(word.built_in, word.component) : U32(0);
  });
  for (ir::Value& word : words) word = word.type() == ir::Type::F32 ? ir::bitcast<U32>(word) : word;
  const U32 subgroup = has_workgroups(stage) ? U32(translator_.implied_input(BuiltIn::SubgroupId)) : U32(0);
  const U32 place = translator_.slot() * runtime::kPlacesPerSlot + subgroup;

  const bool is_poisoned = settings().poison && translator_.usage().reflection.workgroup_memory_bytes != 0;
  if (uses_workgroup_log_ || is_poisoned) {
    builder.when(subgroup == 0, [&] {
      const std::array<ir::Value, 5> values{place, words[0], words[1], words[2],
                                            translator_.environment().workgroup_memory()};
      builder.log({tag_of(ProbeKind::BeginWorkgroup), kMainLog}, 1, values);
      drain(runtime::kAllLogs);
    });
  }
  const auto begin_in = [&](runtime::LogName name, const ir::Value& resources) {
    const std::array<ir::Value, 7> values{key_, resources, place, words[0], words[1], words[2], words[3]};
    builder.log({tag_of(ProbeKind::Begin), name}, builder.ballot(true), values);
  };
  if (may_have_probe(translator_, [](const Probe& probe) { return !is_of_workgroup_log(probe); })) {
    begin_in(kMainLog, translator_.environment().resources());
  }
  if (!uses_workgroup_log_) return;
  // So that this log is the same for all workgroups.
  words[0] = words[1] = words[2] = U32(0);
  begin_in(kWorkgroupLog, ir::U64(0));
}

void Probes::end() {
  if (uses_workgroup_log_) log({tag_of(ProbeKind::End), kWorkgroupLog}, true, {});
}

uint32_t Probes::index_of(Probe probe) {
  // An interlock orders its shader's accesses. Where its section ends may depend on the path taken, so all count.
  probe.is_atomic |= translator_.shader().modes.interlocks && (probe.reads || probe.writes);
  probe.site = translator_.site();
  const std::map<Probe, uint32_t>& known = translator_.usage().probes;
  if (const Trial* trial = translator_.trial()) {
    trial->usage.probes.emplace(probe, known.size() + ProbeTable::kFixedProbes);
  }
  const auto found = known.find(probe);
  require(found != known.end(), "a probe was not seen in the trial");
  require(found->second <= runtime::EntryHeader::kMaxTag, "too many instructions to check");
  return found->second;
}

void Probes::log(const ir::LogEntry& entry, const ir::Bool& condition, std::span<const ir::Value> values) {
  ir::Builder& builder = translator_.builder();
  const U32 lanes = builder.ballot(condition & !translator_.is_helper());
  std::vector<ir::Value> integers;
  for (const ir::Value& value : values) {
    integers.push_back(value.type() == ir::Type::F32 ? ir::bitcast<U32>(value) : value);
  }
  const ir::Value key = key_;
  builder.log({tag_of(ProbeKind::Heading), entry.log, LogUse::Heading}, barriers_ ? barriers_->get() : U32(0),
              {&key, 1});
  builder.log(entry, lanes, integers);
}

void Probes::drain(uint32_t log_names) {
  ir::Builder& builder = translator_.builder();
  const auto context = ir::Memory::constant(builder.context());
  builder.call(builder.load<ir::Address>(context, offsetof(runtime::RoutineContext, drain_logs)),
               {builder.context(), U32(log_names)});
}

void Probes::emit(const Probe& probe, std::span<const ir::Value> values, const ir::Bool& condition) {
  if (condition.constant_bits() == 0) return;
  log({index_of(probe), is_of_workgroup_log(probe) ? kWorkgroupLog : kMainLog,
       is_finding(probe.kind) ? LogUse::Rare : LogUse::Usual},
      condition, values);
}

// A fence orders nothing without an atomic. Nor does an atomic without a fence, but for what came before a barrier, and
// that is news only to other workgroups.
void Probes::emit_ordering(const Probe& probe, std::optional<Space> memory) {
  const uint32_t index = index_of(probe);
  const bool reaches_others = memory && *memory != Space::Workgroup;
  const bool orders = probe.kind == ProbeKind::SubgroupBarrier || (has_atomics_ && has_fences_);
  if (orders && uses_workgroup_log_) log({index, kWorkgroupLog}, true, {});
  if (orders || reaches_others) log({index, kMainLog}, true, {});
  // Whoever sees the atomic's value must find the accesses before it on record.
  if (reaches_others && probe.kind == ProbeKind::AtomicWrite) drain(1U << kMainLog);
}

void Probes::emit_barrier() {
  const uint32_t index = index_of({.kind = ProbeKind::WorkgroupBarrier});
  if (settings().check_undefined && uses_workgroup_log_) log({index, kWorkgroupLog}, true, {});
  if (barriers_) barriers_->set(barriers_->get() + 1);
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
  table->probes.resize(usage.probes.size() + ProbeTable::kFixedProbes);
  for (uint32_t index = 0; index < ProbeTable::kFixedProbes; ++index) table->probes[index].kind = ProbeKind(index);
  for (const auto& [probe, index] : usage.probes) table->probes[index] = probe;
  table->stage = shader.stage;
  table->lanes = shader.subgroup_size;
  table->workgroup_size = shader.modes.workgroup_size;
  table->workgroup_memory_bytes = usage.reflection.workgroup_memory_bytes;
  for (const auto& [id, offset_bytes] : usage.workgroup_offsets) {
    const Instruction variable = shader.binary.definition(id);
    const Pointer whole{
        .type = &shader.types.data_type(variable),
        .is_packed = !shader.workgroup_has_layout || variable[OpVariable::kStorageClass] != spv::StorageClassWorkgroup};
    table->workgroup_variables.push_back({id, {offset_bytes, extent_bytes(whole)}, initialiser_of(variable) != 0});
  }
  std::ranges::sort(table->workgroup_variables, {}, [](const runtime::WorkgroupVariable& variable) {
    return std::pair(variable.bytes.offset_bytes, variable.id);
  });
  return table;
}

}  // namespace scoria::spirv
