// The memory through which generated code and rays/ pass the rays of one subgroup. Each member is a row with a value
// for each lane, so that a shader reads and writes it with vector instructions.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace scoria::runtime {

inline constexpr uint32_t kRayRowLanes = 32;
template <typename T>
using RayRow = std::array<T, kRayRowLanes>;
inline constexpr uint32_t kRayRowBytes = sizeof(RayRow<uint32_t>);

// A scalar takes a whole row, however narrow it is.
inline constexpr uint32_t kMaxHitAttributeBytes = 32;
inline constexpr uint32_t kMaxHitAttributeRows = kMaxHitAttributeBytes;

// One instance in a top-level structure. A matrix is four columns of three floats.
struct InstanceRecord {
  uint32_t geometry_word;  // as in any leaf (rays/layout.h)
  uint32_t index;
  uint64_t structure;
  uint32_t custom_index_and_mask;  // 24 bits, and then 8
  uint32_t table_offset_and_flags;
  std::array<float, 12> world_to_object;
  std::array<float, 12> object_to_world;
  uint64_t unused;
};
inline constexpr uint32_t kLow24Bits = 0xFFFFFF;

// Numbered as SPIR-V's committed intersections.
enum class HitType : uint32_t { None, Triangle, Box };
inline constexpr uint32_t kFrontFaceHitKind = 0xFE;
inline constexpr uint32_t kBackFaceHitKind = 0xFF;

// Where the type is None, only `t` means anything.
struct RayHit {
  RayRow<HitType> type;
  RayRow<float> t;
  RayRow<uint32_t> kind;
  RayRow<uint32_t> primitive;
  RayRow<uint32_t> geometry;
  RayRow<uint32_t> is_opaque;  // of a candidate
  RayRow<const InstanceRecord*> instance;
  // Of a triangle: the first of its nine coordinates, and the distance from each to the next.
  RayRow<const std::byte*> vertices;
  RayRow<uint32_t> vertex_pitch_bytes;
  std::array<RayRow<uint32_t>, kMaxHitAttributeRows> attributes;  // a triangle has its barycentrics here
};

enum class RayState : uint32_t { Finished, New, AtCandidate };

struct RayBlock {
  // A shader starts a ray by writing these, and the types of both hits and the committed t.
  RayRow<RayState> state;
  RayRow<uint64_t> structure;
  std::array<RayRow<float>, 3> origin;
  RayRow<float> t_min;
  std::array<RayRow<float>, 3> direction;
  RayRow<uint32_t> flags;
  RayRow<uint32_t> cull_mask;

  RayHit committed;
  RayHit candidate;
};

// A ray query is a RayBlock, and then this many bytes for each lane, in which its traversal keeps its place.
inline constexpr uint32_t kRayCursorBytes = 2240;

// For RoutineContext::run_ray_query. Generate takes the candidate's t.
enum class RayQueryRequest : uint32_t { Proceed, Confirm, Generate };
inline constexpr uint64_t kRayQueryFailed = ~uint64_t{0};

}  // namespace scoria::runtime
