// Where generated code notes its probes (runtime/probe.h). A call for each would cost far more than the access that it
// describes, so a thread collects entries, and the driver reads them when a log is full and when a Unit ends.
//
// An entry is an EntryHeader and then its values. A value that is the same in all lanes, or a 32-bit one that grows
// evenly from lane to lane, takes 8 bytes. Any other is a row, with an element for each lane.

#pragma once

#include <cstddef>
#include <cstdint>

namespace scoria::runtime {

// What concerns only one workgroup has a log of its own, as most workgroups write the same bytes there.
enum LogName : uint8_t { kWorkgroupLog, kMainLog, kLogCount };

inline constexpr uint32_t kAllLogs = (1U << kLogCount) - 1;

struct ProbeLog {
  static constexpr uint32_t kFullBytes = 8192;
  // Generated code writes up to this much before it looks whether the log is full.
  static constexpr uint32_t kSpareBytes = 8192;

  std::byte* next = nullptr;
  std::byte* full = nullptr;
};

struct EntryHeader {
  static constexpr uint32_t kMaxValues = 7;
  static constexpr uint32_t kMaxTag = (1U << 22) - 1;

  uint32_t tag : 22;
  uint32_t width_log2 : 3;     // of a row, in lanes
  uint32_t rows : kMaxValues;  // a bit for each value that is one
  uint32_t word;
};

}  // namespace scoria::runtime
