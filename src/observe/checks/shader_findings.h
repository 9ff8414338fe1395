#pragma once

#include <array>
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
    uint32_t slot = 0;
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

  struct RacingPair {
    uint16_t probe = 0;
    uint16_t other_probe = 0;
    uint32_t slot = 0;
    uint32_t other_slot = 0;
    Distance distance = Distance::Command;

    bool operator==(const RacingPair&) const = default;
  };

  // The example at the greatest distance is kept, as its fix covers the others. Of those it is the least.
  void add(Kind kind, Example example);
  void add_race(const RacingPair& pair, const Example& example);
  // A race that a program means to have may come up at every access, and more examples would only cost time.
  bool has_plenty_of(const RacingPair& pair) {
    const Tally& tally = tally_of(pair);
    const bool has_plenty = tally.examples >= kPlenty && tally.pair == pair;
    count_ += has_plenty ? 1 : 0;
    return has_plenty;
  }
  // How often anything has been found.
  uint64_t count() const { return count_; }
  void merge(const ShaderFindings& other);
  void report(const CheckedCommand& command) const;

 private:
  struct Key {
    uint32_t slot;
    uint32_t probe;
    Kind kind;
    uint32_t other_slot;
    uint32_t other_probe;

    auto operator<=>(const Key&) const = default;
  };

  static constexpr uint32_t kPlenty = 256;

  struct Tally {
    RacingPair pair;
    uint32_t examples = 0;
  };

  Tally& tally_of(const RacingPair& pair) {
    return tallies_[(pair.probe * 7U + pair.other_probe * 3U + static_cast<uint32_t>(pair.distance)) % tallies_.size()];
  }

  std::array<Tally, 32> tallies_;
  std::map<Key, Example> examples_;
  uint64_t count_ = 0;
};

// As in "atomic write".
const char* access_name(const runtime::Probe& probe);

}  // namespace scoria::observe
