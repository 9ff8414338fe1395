#include "observe/checks/shader_findings.h"

#include <tuple>
#include <utility>

#include "base/escape.h"
#include "base/text.h"
#include "observe/checks/memory_names.h"

namespace scoria::observe {
namespace {

using Distance = ShaderFindings::Distance;
using Example = ShaderFindings::Example;
using Kind = ShaderFindings::Kind;
using runtime::MemoryKind;

FindingPart part_of(const CheckedCommand& command, const ShaderFindings::Actor& actor) {
  const runtime::ShaderUse& shader = command.shaders[actor.slot];
  return {"", &command, &shader, &shader.info->probes->probes[actor.probe], actor.invocation};
}

MemoryDescription describe_workgroup_memory(const runtime::ShaderInfo& shader, uint64_t offset_bytes) {
  for (const runtime::WorkgroupVariable& variable : shader.probes->workgroup_variables) {
    const uint64_t inside = offset_bytes - variable.bytes.offset_bytes;
    const std::string name = inside < variable.bytes.size_bytes ? shader.name_of_id(variable.id) : std::string();
    if (!name.empty())
      return {format_text("workgroup variable %s at offset %lu", quoted_text(name).c_str(), inside), {name}};
  }
  return {format_text("workgroup memory at offset %lu", offset_bytes)};
}

const char* advice_for(const Example& example) {
  if (example.actor.slot == example.other.slot && example.actor.probe == example.other.probe)
    return "a place of its own for each invocation, one invocation that writes for all, or atomics";
  switch (example.distance) {
    case Distance::Subgroup:
      return "subgroupBarrier() or barrier() between the two, or atomics; they are lanes of one subgroup";
    case Distance::Workgroup: return "barrier() between the two, or atomics";
    case Distance::Command: break;
  }
  return "atomics, a release and an acquire, or two commands with a barrier between them";
}

Finding race_finding(const CheckedCommand& command, const Example& example) {
  std::vector<FindingPart> parts{part_of(command, example.actor), part_of(command, example.other)};
  for (FindingPart& part : parts) part.heading = access_name(*part.probe);
  MemoryDescription memory = parts[0].probe->memory == MemoryKind::Workgroup
                                 ? describe_workgroup_memory(*parts[0].shader->info, example.value)
                                 : describe_memory(example.value);
  return {.check = Check::Races,
          .summary = parts[0].heading + " and " + parts[1].heading + " race in " + memory.text,
          .object_names = std::move(memory.names),
          .parts = std::move(parts),
          .advice = advice_for(example)};
}

Finding undefined_finding(const CheckedCommand& command, Kind kind, const Example& example) {
  Finding finding{
      .check = Check::Undefined, .kind = static_cast<uint32_t>(kind), .parts = {part_of(command, example.actor)}};
  const runtime::ShaderInfo& shader = *finding.parts[0].shader->info;
  const runtime::Probe& probe = *finding.parts[0].probe;
  const std::string variable = describe_variable(shader, probe);
  switch (kind) {
    case Kind::BadIndex:
      finding.summary = format_text("index %d is out of range for %u elements%s%s", static_cast<int32_t>(example.value),
                                    probe.length, variable.empty() ? "" : " in ", variable.c_str());
      break;
    case Kind::VaryingDescriptor:
      finding.summary = "the index of descriptor array " + variable + " varies within a subgroup without NonUniform";
      finding.advice = "nonuniformEXT() or NonUniformResourceIndex() around the index";
      break;
    case Kind::UnwrittenDescriptor:
      finding.summary =
          format_text("use of a descriptor that was never written: element %lu of %s", example.value, variable.c_str());
      break;
    case Kind::UnwrittenWorkgroupMemory: {
      MemoryDescription memory = describe_workgroup_memory(shader, example.value);
      finding.summary = "read of " + memory.text + ", which nothing has written";
      finding.object_names = std::move(memory.names);
      break;
    }
    default: finding.summary = "part of the workgroup never reaches a barrier that this invocation waits at";
  }
  return finding;
}

}  // namespace

const char* access_name(const runtime::Probe& probe) {
  if (probe.is_atomic) return probe.writes ? "atomic write" : "atomic read";
  return probe.writes ? "write" : "read";
}

void ShaderFindings::add(Kind kind, Example example) {
  ++count_;
  if (kind == Kind::Race && example.other < example.actor) std::swap(example.actor, example.other);
  const Key key{example.actor.slot, example.actor.probe, kind, example.other.slot, example.other.probe};
  Example& kept = examples_.try_emplace(key, example).first->second;
  if (std::tie(kept.distance, example) < std::tie(example.distance, kept)) kept = example;
}

void ShaderFindings::add_race(const RacingPair& pair, const Example& example) {
  Tally& tally = tally_of(pair);
  tally = {pair, tally.pair == pair ? tally.examples + 1 : 1};
  add(Kind::Race, example);
}

void ShaderFindings::merge(const ShaderFindings& other) {
  for (const auto& [key, example] : other.examples_) add(key.kind, example);
}

void ShaderFindings::report(const CheckedCommand& command) const {
  for (const auto& [key, example] : examples_) {
    report_finding(key.kind == Kind::Race ? race_finding(command, example)
                                          : undefined_finding(command, key.kind, example));
  }
}

}  // namespace scoria::observe
