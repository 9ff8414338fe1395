#include "observe/checks/workgroup_watch.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"

namespace scoria::observe {

void WorkgroupWatch::begin(const runtime::ProbeTable& table) {
  is_written_.assign(table.workgroup_memory_bytes, 0);
  for (const runtime::WorkgroupVariable& variable : table.workgroup_variables) {
    if (variable.has_initialiser)
      std::fill_n(is_written_.data() + variable.bytes.offset_bytes, variable.bytes.size_bytes, 1);
  }
  first_unwritten_ = 0;
  barriers_ = 0;
  has_ended_subgroup_ = false;
}

void WorkgroupWatch::write(const LaneAddresses& offsets, std::span<const runtime::ByteRun> runs) {
  if (is_all_written()) return;
  for (const runtime::ByteRun& run : runs) {
    uint8_t* const flags = is_written_.data() + run.offset_bytes;
    for_each_lane_run(
        offsets.lanes, offsets.offsets.lanes_after_step(offsets.lanes, run.size_bytes),
        [&](uint32_t lane, uint32_t count) { std::fill_n(flags + offsets[lane], count * run.size_bytes, 1); });
  }
  const void* unwritten = std::memchr(&is_written_[first_unwritten_], 0, is_written_.size() - first_unwritten_);
  first_unwritten_ =
      unwritten != nullptr ? static_cast<const uint8_t*>(unwritten) - is_written_.data() : is_written_.size();
}

uint32_t WorkgroupWatch::unwritten_lanes(const LaneAddresses& offsets, std::span<const runtime::ByteRun> runs) const {
  if (is_all_written()) return 0;
  uint32_t lanes = offsets.lanes;
  for (const runtime::ByteRun& run : runs) {
    for (uint32_t byte = 0; byte < run.size_bytes && lanes != 0; ++byte) {
      const uint8_t* const flags = is_written_.data() + run.offset_bytes + byte;
      for_each_bit(lanes, [&](uint32_t lane) { lanes &= ~(uint32_t{flags[offsets[lane]]} << lane); });
    }
  }
  return lanes;
}

// No subgroup passes a barrier before all have arrived or ended, so they arrive at their nth one together.
std::optional<WorkgroupWatch::Arrival> WorkgroupWatch::arrive(uint32_t barriers, const Arrival& arrival,
                                                              bool is_whole_subgroup) {
  if (barriers > barriers_) {
    barriers_ = barriers;
    first_arrival_ = arrival;
  }
  const bool is_reached_by_all = is_whole_subgroup && !has_ended_subgroup_ && arrival.probe == first_arrival_.probe;
  return is_reached_by_all ? std::nullopt : std::optional(arrival);
}

std::optional<WorkgroupWatch::Arrival> WorkgroupWatch::end_subgroup(uint32_t barriers) {
  has_ended_subgroup_ = true;
  return barriers < barriers_ ? std::optional(first_arrival_) : std::nullopt;
}

}  // namespace scoria::observe
