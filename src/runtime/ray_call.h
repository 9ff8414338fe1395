// How the shaders of a ray pipeline are called, and call each other. Each has a routine of its own. To call others it
// fills in a RayCall and suspends, and rays/pipeline/ resumes it when they have run. A lane keeps its number
// throughout.

#pragma once

#include "runtime/ray_block.h"

namespace scoria::runtime {

inline constexpr uint32_t kGroupHandleBytes = 32;

// What an any-hit shader makes of a candidate.
enum class HitVerdict : uint32_t { Accepted, Ignored, AcceptedAndEnded };

struct RayCall {
  enum class Kind : uint32_t { Trace, Callable, Report };

  Kind kind;
  uint32_t lanes;
  uint32_t site;
  uint32_t data_rows;  // of the payload, or of the attributes that an intersection shader has given its candidate
  std::byte* payload;
  RayBlock* rays;
  RayRow<uint32_t> record_index;  // of the miss or callable shader
  RayRow<uint32_t> hit_offset;
  RayRow<uint32_t> hit_stride;
};

// What a routine is called with.
struct alignas(64) RayArguments {
  // These stay the same until the shader ends.
  const void* resources;  // spirv::Resources
  std::array<uint32_t, 3> launch_size;
  std::array<uint32_t, 3> first_launch_id;
  uint32_t lanes;
  uint32_t slot;  // of the shader in its ShaderSet
  RayBlock* rays;
  RayHit* hit;
  std::byte* payload;
  uint32_t payload_bytes;
  uint32_t table_bytes;
  const std::byte* table;
  alignas(64) RayRow<uint32_t> record_offsets;  // in the table, of each lane's group handle

  // From an any-hit shader, and to an intersection shader after each Report.
  RayRow<HitVerdict> verdicts;
  RayCall call;
};

}  // namespace scoria::runtime
