#include "rays/trace/tracer.h"

#include <atomic>
#include <new>

#include "rays/trace/traversal.h"

namespace scoria::rays {
namespace {

using runtime::HitType;
using runtime::RayQueryRequest;
using runtime::RayState;

uint64_t run_ray_query(uint64_t context, uint64_t query, uint64_t lane_bits, uint64_t request_number) noexcept {
  auto* block = reinterpret_cast<runtime::RayBlock*>(query);
  const Rays rays{*block, reinterpret_cast<Cursor*>(block + 1)};
  const auto lanes = static_cast<uint32_t>(lane_bits);
  const auto request = static_cast<RayQueryRequest>(request_number);
  if (request == RayQueryRequest::Proceed) {
    return Tracer::of(*reinterpret_cast<runtime::RoutineContext*>(context)).proceed(rays, lanes);
  }
  const HitType type = request == RayQueryRequest::Confirm ? HitType::Triangle : HitType::Box;
  for_each_bit(lanes, [&](uint32_t lane) {
    if (block->state[lane] == RayState::AtCandidate && block->candidate.type[lane] == type &&
        is_within_ray(*block, lane, block->candidate.t[lane])) {
      accept_candidate(rays, lane, type == HitType::Triangle ? 2 : 0);
    }
  });
  return 0;
}

}  // namespace

void Tracer::attach_to(runtime::RoutineContext& context) {
  context_ = &context;
  context.tracer = this;
  context.run_ray_query = run_ray_query;
}

uint64_t Tracer::proceed(const Rays& rays, uint32_t lanes) noexcept {
  try {
    if (known_.empty()) known_.resize(size_t{1} << kKnownBits);
    unit_ = std::atomic_ref(context_->unit_serial).load(std::memory_order_relaxed);
    return traverse(*this, rays, lanes);
  } catch (const BadStructure& error) {
    context_->fault = {.kind = error.kind(), .address = error.address()};
  } catch (const std::bad_alloc&) {
    context_->fault.kind = runtime::FaultKind::Internal;
  }
  return runtime::kRayQueryFailed;
}

void Tracer::look_up(KnownTree& known, uint64_t address, Level level) {
  known = {address, unit_, level, Tree::of(finder_.find(address, level))};
}

bool accept_candidate(const Rays& rays, uint32_t lane, uint32_t attribute_rows) {
  const runtime::RayHit& from = rays.block.candidate;
  runtime::RayHit& to = rays.block.committed;
  to.type[lane] = from.type[lane];
  to.t[lane] = from.t[lane];
  to.kind[lane] = from.kind[lane];
  to.primitive[lane] = from.primitive[lane];
  to.geometry[lane] = from.geometry[lane];
  to.instance[lane] = from.instance[lane];
  to.vertices[lane] = from.vertices[lane];
  to.vertex_pitch_bytes[lane] = from.vertex_pitch_bytes[lane];
  for (uint32_t row = 0; row < attribute_rows; ++row) to.attributes[row][lane] = from.attributes[row][lane];

  Cursor& cursor = rays.cursors[lane];
  const bool ends = (cursor.flags & kTerminateOnFirstHit) != 0;
  if (ends) rays.block.state[lane] = RayState::Finished;
  cursor.t_max = from.t[lane];
  drop_children_past_end(cursor);
  return ends;
}

}  // namespace scoria::rays
