#include "observe/checks/hazard_report.h"

#include <utility>

#include "observe/checks/memory_names.h"

namespace scoria::observe {
namespace {

const Witness* witness_in(const Footprint& footprint, const ByteSet& common) {
  const Witness* lowest = nullptr;
  for (const Witness& witness : footprint.witnesses) {
    if ((lowest == nullptr || witness < *lowest) && common.contains(witness.address)) lowest = &witness;
  }
  return lowest;
}

FindingPart part_of(const char* when, const Footprint& footprint, const Witness* witness) {
  FindingPart part{std::string(when) + " " + footprint.type.name, footprint.command.get()};
  if (footprint.probe == nullptr) return part;
  part.shader = &footprint.command->shaders[footprint.slot];
  part.probe = footprint.probe;
  if (witness != nullptr) part.invocation = witness->invocation;
  return part;
}

std::string advice_for(const AccessType& earlier, const AccessType& later, Lack lack) {
  if (lack == Lack::Semaphore) return "a semaphore between the two queues, or a wait on the host";
  if (lack == Lack::ChainFromSemaphore) {
    return "a srcStageMask in the barrier that includes a stage of the semaphore's wait";
  }
  // A layout transition has no stage: it lies between the two scopes of its own barrier.
  const bool is_after_transition = earlier.stages == 0;
  const bool is_transition = later.stages == 0;
  std::string source = "srcStageMask " + stage_text(earlier.stages);
  if (earlier.writes) source += ", srcAccessMask " + access_text(earlier.accesses);
  std::string destination = "dstStageMask " + stage_text(later.stages);
  if (earlier.writes) destination += ", dstAccessMask " + access_text(later.accesses);
  if (is_transition) return source + " in the barrier that changes the layout";
  if (is_after_transition) return destination + " in the barrier that changes the layout";
  const std::string barrier = "a barrier with " + source + ", " + destination;
  if (lack == Lack::Availability) return barrier + "; those between lack the source stage or access";
  return lack == Lack::Visibility ? barrier + "; those between lack the destination stage or access" : barrier;
}

}  // namespace

void report_hazard(const Footprint& earlier, const Footprint& later, Lack lack) {
  const ByteSet common = earlier.bytes.intersection(later.bytes);
  if (common.empty()) return;
  const Witness* first = witness_in(earlier, common);
  const Witness* second = witness_in(later, common);
  MemoryDescription memory = describe_memory(second != nullptr  ? second->address
                                             : first != nullptr ? first->address
                                                                : common.first());
  const auto verb = [](const Footprint& footprint) { return footprint.type.writes ? "write" : "read"; };
  report_finding({
      .check = Check::Hazards,
      .summary = std::string(verb(later)) + " after " + verb(earlier) + " in " + memory.text,
      .object_names = std::move(memory.names),
      .parts = {part_of("earlier", earlier, first), part_of("later", later, second)},
      .advice = advice_for(earlier.type, later.type, lack),
  });
}

}  // namespace scoria::observe
