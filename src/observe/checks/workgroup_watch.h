#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "observe/checks/invocation.h"
#include "runtime/probe.h"

namespace scoria::observe {

// What SCORIA_CHECK=undefined follows in one workgroup: which bytes of its memory have been written, and
// whether all of it reaches each barrier.
class WorkgroupWatch {
 public:
  struct Arrival {
    uint32_t probe = 0;
    Invocation invocation{};
  };

  // It may have been used before.
  void begin(const runtime::ProbeTable& table);

  // Each of the lanes touches `runs` from its offset on.
  void write(const LaneAddresses& offsets, std::span<const runtime::ByteRun> runs);
  // Those that touch no written byte, as a structure or vector may be copied while only part of it means anything.
  uint32_t unwritten_lanes(const LaneAddresses& offsets, std::span<const runtime::ByteRun> runs) const;

  // `barriers` counts those that the subgroup has arrived at, this one included. Both return a barrier that is now
  // known never to be reached by all, if there is one.
  std::optional<Arrival> arrive(uint32_t barriers, const Arrival& arrival, bool is_whole_subgroup);
  std::optional<Arrival> end_subgroup(uint32_t barriers);

 private:
  bool is_all_written() const { return first_unwritten_ == is_written_.size(); }

  std::vector<uint8_t> is_written_;  // by byte
  size_t first_unwritten_ = 0;
  uint32_t barriers_ = 0;
  Arrival first_arrival_;  // at the last of them
  bool has_ended_subgroup_ = false;
};

}  // namespace scoria::observe
