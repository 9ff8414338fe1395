// Probes are how a shader tells the driver what it does, for the checks, for printing and for poison. The translator
// lists a shader's probes in a table and emits a call for each; exec/checks/ answers the calls. With those settings
// off there are none.

#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace scoria::runtime {

class ThreadContext;

// The comments name the rows of the ProbeFrame that the shader fills in.
enum class ProbeKind : uint8_t {
  Begin,                // the four words of the Invocation; then, from lane 0's place on, a BeginArguments
  End,                  // all lanes of the subgroup have finished
  PrintValues,          // wide rows that the next Print takes before its own
  Print,                // a wide row for each scalar
  BadIndex,             // the index
  VaryingDescriptor,    // the index
  UnwrittenDescriptor,  // the index
  Access,               // wide: the address. For workgroup memory, narrow: the offset.
  TexelAccess,          // TexelRow
  AtomicDone,           // after an atomic that reads
  Fence,
  SubgroupBarrier,
  WorkgroupBarrier,  // before the wait
};

// A fetch, read or write gives integers; a sample gives the bits of floats.
enum TexelRow : uint32_t { kImageRow, kSamplerRow, kFirstCoordinateRow, kLevelRow = 6, kSampleRow };

enum class MemoryKind : uint8_t {
  Workgroup,
  UniformBuffer,
  StorageBuffer,
  StorageImage,
  SampledImage,
  InputAttachment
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
  uint32_t length = 0;  // BadIndex: of the array

  // Accesses and fences.
  MemoryKind memory = MemoryKind::StorageBuffer;
  bool reads = false;
  bool writes = false;
  bool is_atomic = false;
  bool acquires = false;
  bool releases = false;
  std::vector<ByteRun> runs;  // from the address; padding is left out

  // TexelAccess.
  uint8_t axes = 0;  // coordinates before the layer
  bool is_arrayed = false;
  bool is_cube = false;
  bool uses_sampler = false;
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

// The probes of one shader. A call names one by its index.
struct ProbeTable {
  static constexpr uint32_t kBegin = 0;
  static constexpr uint32_t kEnd = 1;

  std::vector<Probe> probes;  // empty if the shader makes no calls
  uint32_t lanes = 0;
  std::array<uint32_t, 3> workgroup_size{1, 1, 1};
  uint32_t workgroup_memory_bytes = 0;
  std::vector<WorkgroupVariable> workgroup_variables;  // by offset
};

struct BeginArguments {
  uint64_t resources;
  uint64_t workgroup_memory;
  uint32_t subgroup_id;
};

// The values that go with a call: a row for each, with an element for each lane.
struct ProbeFrame {
  static constexpr uint32_t kRows = 8;
  static constexpr uint32_t kMaxLanes = 32;
  static constexpr uint32_t kBeginRow = 4;

  union Row {
    uint32_t narrow[kMaxLanes];
    uint64_t wide[kMaxLanes];
    BeginArguments begin;
  };
  Row rows[kRows];
};

// Begin returns the address of one of these, and the subgroup's other calls pass it back.
struct ProbedSubgroup {
  const uint8_t* is_wanted = nullptr;  // by probe; generated code skips the accesses that have a zero here
};

// Answers the probes of one command, on any number of threads.
class ProbeHandler {
 public:
  // Returns the ProbedSubgroup, which is never null. `lanes` has a bit for each lane that takes part.
  virtual ProbedSubgroup& begin(ThreadContext& context, uint32_t stage_index, uint32_t lanes) noexcept = 0;
  virtual void handle(ThreadContext& context, ProbedSubgroup& subgroup, uint32_t probe, uint32_t lanes) noexcept = 0;

 protected:
  ~ProbeHandler() = default;
};

inline constexpr uint8_t kPoisonByte = 0xFF;

// Under SCORIA_CHECK=undefined, each descriptor of a new set has this word until it is written. No descriptor, not even
// a null one, has it there, and a null one works the same with it.
inline constexpr uint32_t kUnwrittenDescriptorMark = ~0U;
inline constexpr uint32_t kUnwrittenDescriptorMarkOffset = 12;

}  // namespace scoria::runtime
