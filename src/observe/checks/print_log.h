#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "observe/checks/invocation.h"
#include "runtime/probe.h"

namespace scoria::observe {

// The lines that one command's shaders print. Each thread fills a log of its own, and they are merged at the end.
class PrintLog {
 public:
  // docs/checks.md states it. The lines that are kept are the first in order, whichever thread ran them.
  static constexpr size_t kMaxLines = 65536;

  // Lines come in this order. The later members tell apart invocations with the same ids, such as overlapping
  // fragments, as one thread working alone would meet them.
  struct Position {
    ShaderStage stage = ShaderStage::Compute;
    Invocation invocation{};
    uint64_t unit_order = 0;
    uint64_t subgroup_serial = 0;
    uint32_t lane = 0;
    uint64_t line_serial = 0;

    auto operator<=>(const Position&) const = default;
  };

  // The probe must outlive the log.
  void add(const Position& position, const runtime::Probe& print, std::span<const uint64_t> values);
  void merge(const PrintLog& other);

  // To standard error and the messengers.
  void print(const char* command_name);

 private:
  struct Line {
    Position position;
    const runtime::Probe* print;
    std::vector<uint64_t> values;
  };

  std::vector<Line> lines_;  // a heap, with the last line on top
  uint64_t dropped_ = 0;
};

}  // namespace scoria::observe
