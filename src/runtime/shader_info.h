#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/debug_name.h"
#include "base/hash.h"
#include "base/shader_stage.h"

namespace scoria::runtime {

struct ProbeTable;

// An instruction, as its offset in words in the application's module. Zero is none.
using Site = uint32_t;

// In reports: the set of a resource that a shader takes straight from a descriptor heap. Its element is its byte
// offset.
inline constexpr uint32_t kNoSetInHeap = ~1U;

struct SourceLine {
  std::string function;
  std::string file;
  uint32_t line = 0;  // 0: the module does not say
  std::string text;   // of the line, if the module holds its source
};

// Instructions of one block that an invocation executes all or none of. A block is one run, unless an invocation can
// end or become a helper in its middle.
struct CountedRun {
  uint32_t block_index = 0;  // the position of the block's OpLabel among those of the module
  bool starts_block = true;
  Site site = 0;  // the first instruction that has a source line
  uint32_t instructions = 0;
  uint32_t buffer_loads = 0;
  uint32_t buffer_stores = 0;
  uint32_t atomics = 0;
  uint32_t image_samples = 0;
};

// What instrumented code adds to each time a subgroup enters a run with a lane that is active and not a helper.
struct RunCount {
  uint64_t invocations = 0;
  uint64_t subgroups = 0;
  uint64_t full_subgroups = 0;  // only in a thread's own counts; added to the other two when they are flushed

  static constexpr uint32_t kFullLanes = 16;
};

// What reports and counters need to know about a shader. Immutable.
struct ShaderInfo {
  ShaderStage stage = ShaderStage::Compute;
  std::string entry_point;
  Hash128 identity;              // of module, entry point and specialisation
  std::vector<CountedRun> runs;  // empty unless the shader is compiled to count; the index is that of its RunCount
  uint32_t entry_block_index = 0;
  std::function<SourceLine(Site)> locate;  // keeps the module alive
  Hash128 module_hash;
  std::shared_ptr<const ProbeTable> probes;         // null unless it has some
  std::function<std::string(uint32_t)> name_of_id;  // set with the probes; empty text if the id has no name
};

// Empty if the shader cannot say.
SourceLine locate(const ShaderInfo& shader, Site site);
// Names the shader in traces and profiles.
std::string identity_text(const ShaderInfo& shader);

// A shader as part of a pipeline or a shader object.
struct ShaderUse {
  std::shared_ptr<const ShaderInfo> info;
  DebugName module_name;
  DebugName pipeline_name;
  bool instrumented = false;  // at the application's request; a profile makes shaders count without it
};

// The shaders of one command. Each has a slot: the index of its stage or, after those, its place in a ray pipeline.
struct ShaderSet {
  uint32_t slot_count() const { return kFixedStageCount + static_cast<uint32_t>(ray_shaders.size()); }
  // Null where there is none.
  const ShaderUse* at(uint32_t slot) const {
    return slot < kFixedStageCount ? stages[slot] : &ray_shaders[slot - kFixedStageCount];
  }

  bool operator==(const ShaderSet& other) const {
    return stages == other.stages && ray_shaders.data() == other.ray_shaders.data();
  }

  PerStage<const ShaderUse*> stages{};
  std::span<const ShaderUse> ray_shaders;
};

}  // namespace scoria::runtime
