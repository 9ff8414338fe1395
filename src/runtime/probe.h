// Probes are how a shader tells the driver what it does, for the checks, for printing and for poison. The translator
// lists a shader's probes in a table, and its code adds an entry to a log (runtime/probe_log.h) for each that it
// passes; exec/checks/ reads the logs. With those settings off there are none.

#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/shader_stage.h"
#include "runtime/probe_log.h"

namespace scoria::runtime {

class ThreadContext;

// An entry's tag is the probe's index, and its word has a bit for each lane that takes part. The comments name its
// values. A subgroup's key is an address that no other running subgroup of the thread has.
enum class ProbeKind : uint8_t {
  Heading,              // the subgroup's key. The word counts the workgroup barriers that the subgroup has passed.
  Begin,                // the key, the spirv::Resources, the subgroup's place, and the four words of the Invocation
  BeginWorkgroup,       // the place, the first three words of the Invocation, and the address of workgroup memory
  End,                  // all lanes of the subgroup have finished
  PrintValues,          // 64-bit values that the next Print takes before its own
  Print,                // a 64-bit value for each scalar
  BadIndex,             // the index
  VaryingDescriptor,    // the index
  UnwrittenDescriptor,  // the index
  Access,               // the offset; then, but for workgroup memory, the base address
  TexelAccess,          // the image descriptor's address, the sampler's or else the sample, the level, the coordinates
  AtomicWrite,          // before an atomic that writes
  AtomicRead,           // after an atomic that reads
  Fence,
  SubgroupBarrier,
  WorkgroupBarrier,  // before the wait
};

// A place is the shader's slot in its ShaderSet times this, plus the subgroup's id.
inline constexpr uint32_t kPlacesPerSlot = 256;

enum class MemoryKind : uint8_t {
  Workgroup,
  UniformBuffer,
  StorageBuffer,
  StorageImage,
  SampledImage,
  InputAttachment,
  AccelerationStructure,
  ShaderRecord,
};

// How a TexelAccess names its mip level.
enum class LevelKind : uint8_t { Index, ExplicitLod, ComputedLevel };

struct ByteRun {
  uint32_t offset_bytes = 0;
  uint32_t size_bytes = 0;

  auto operator<=>(const ByteRun&) const = default;
};

// The descriptors of one binding.
struct ProbedBinding {
  uint32_t set = 0;
  uint32_t binding = 0;
  uint32_t offset_bytes = 0;
  uint32_t stride_bytes = 0;
  uint32_t count = 0;  // 0: the bytes are no descriptors, or their number is not known
  std::optional<uint32_t> dynamic_index;

  auto operator<=>(const ProbedBinding&) const = default;
};

struct PrintArgument {
  uint32_t scalars = 0;  // 0: it is `text`
  uint32_t bits = 32;
  std::string text;

  auto operator<=>(const PrintArgument&) const = default;
};

struct Probe {
  ProbeKind kind = ProbeKind::Begin;
  uint32_t site = 0;
  uint32_t variable = 0;  // its id in the module; 0 if not known
  std::optional<ProbedBinding> binding;
  uint32_t length = 0;  // BadIndex: of the array. Print and PrintValues: the number of values.

  // Accesses and fences.
  MemoryKind memory = MemoryKind::StorageBuffer;
  bool reads = false;
  bool writes = false;
  bool is_atomic = false;
  bool acquires = false;
  bool releases = false;
  std::vector<ByteRun> runs;  // from the address; padding is left out

  // TexelAccess. A fetch, read or write gives integers; a sample gives the bits of floats.
  uint8_t axes = 0;  // coordinates before the layer
  bool is_arrayed = false;
  bool is_cube = false;
  bool uses_sampler = false;
  bool has_offset = false;  // of a sample, as a last value with a signed byte for each axis
  LevelKind level = LevelKind::Index;

  // Print.
  std::string format;
  std::vector<PrintArgument> arguments;

  auto operator<=>(const Probe&) const = default;
};

struct WorkgroupVariable {
  uint32_t id = 0;
  ByteRun bytes;
  bool has_initialiser = false;
};

// The probes of one shader. The first few are the same in all, and their indices are their kinds.
struct ProbeTable {
  static constexpr uint32_t kFixedProbes = static_cast<uint32_t>(ProbeKind::End) + 1;

  ShaderStage stage = ShaderStage::Compute;
  std::vector<Probe> probes;
  uint32_t lanes = 0;
  std::array<uint32_t, 3> workgroup_size{1, 1, 1};
  uint32_t workgroup_memory_bytes = 0;
  std::vector<WorkgroupVariable> workgroup_variables;  // by offset
};

// Reads the logs of one command, on any number of threads.
class ProbeHandler {
 public:
  // `entries` are those since the last call for this thread and log.
  virtual void read_log(ThreadContext& context, LogName name, std::span<const std::byte> entries) noexcept = 0;

 protected:
  ~ProbeHandler() = default;
};

inline constexpr uint8_t kPoisonByte = 0xFF;

// Under SCORIA_CHECK=undefined, each descriptor of a new set has this word until it is written. No descriptor, not even
// a null one, has it there, and a null one works the same with it.
inline constexpr uint32_t kUnwrittenDescriptorMark = ~0U;
inline constexpr uint32_t kUnwrittenDescriptorMarkOffset = 12;

}  // namespace scoria::runtime
