#pragma once

#include <compare>
#include <cstdint>
#include <map>

#include "observe/checks/finding.h"

namespace scoria::observe {

// The races and undefined behaviour that one command's shaders have shown, with an example of each. Each thread has its
// own, and they are merged at the end.
class ShaderFindings {
 public:
  enum class Kind : uint8_t {
    Race,
    BadIndex,
    VaryingDescriptor,
    UnwrittenDescriptor,
    UnwrittenWorkgroupMemory,
    DivergentBarrier,
  };
  enum class Distance : uint8_t { Subgroup, Workgroup, Command };

  struct Actor {
    ShaderStage stage = ShaderStage::Compute;
    uint32_t probe = 0;
    Invocation invocation{};

    auto operator<=>(const Actor&) const = default;
  };

  struct Example {
    Actor actor;
    uint64_t value = 0;  // an index, an address, or an offset in workgroup memory
    // Of a race.
    Actor other;
    Distance distance = Distance::Command;

    auto operator<=>(const Example&) const = default;
  };

  // The example at the greatest distance is kept, as its fix covers the others. Of those it is the least, so that the
  // choice does not depend on which thread met it.
  void add(Kind kind, Example example);
  // Of the calls so far.
  uint64_t count() const { return count_; }
  void merge(const ShaderFindings& other);
  void report(const CheckedCommand& command) const;

 private:
  struct Key {
    ShaderStage stage;
    uint32_t probe;
    Kind kind;
    ShaderStage other_stage;
    uint32_t other_probe;

    auto operator<=>(const Key&) const = default;
  };

  std::map<Key, Example> examples_;
  uint64_t count_ = 0;
};

// As in "atomic write".
const char* access_name(const runtime::Probe& probe);

}  // namespace scoria::observe
