#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "rays/trace/cursor.h"
#include "runtime/thread_context.h"

namespace scoria::rays {

// The rays of one subgroup, and a cursor for each.
struct Rays {
  runtime::RayBlock& block;
  Cursor* cursors;
  uint32_t added_flags = 0;  // of the pipeline
};

// What one worker needs to trace rays.
class Tracer {
 public:
  explicit Tracer(const LiveTables& tables) : finder_(tables) {}

  // Makes it the context's, for as long as both live.
  void attach_to(runtime::RoutineContext& context);
  static Tracer& of(runtime::RoutineContext& context) { return *static_cast<Tracer*>(context.tracer); }

  // Takes the rays of those lanes to their next candidates that a shader must decide on, or to their ends, and gives
  // the lanes at candidates. Gives runtime::kRayQueryFailed if it was interrupted, or has left a fault in the context.
  uint64_t proceed(const Rays& rays, uint32_t lanes) noexcept;

  // Throws BadStructure. A structure is checked once in each runtime::Unit.
  const Tree& find(uint64_t address, Level level) {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    KnownTree& known = known_[address * kGoldenRatio >> (64 - kKnownBits)];
    if (known.address != address || known.unit != unit_ || known.level != level) [[unlikely]] {
      look_up(known, address, level);
    }
    return known.tree;
  }

  runtime::RoutineContext& context() const { return *context_; }
  bool is_interrupted() const { return std::atomic_ref(context_->interrupt).load(std::memory_order_relaxed) != 0; }

 private:
  static constexpr uint32_t kKnownBits = 10;

  struct KnownTree {
    uint64_t address = 0;
    uint32_t unit = 0;
    Level level = Level::Either;
    Tree tree{};
  };

  void look_up(KnownTree& known, uint64_t address, Level level);

  StructureFinder finder_;
  runtime::RoutineContext* context_ = nullptr;
  std::vector<KnownTree> known_;  // made on first use
  uint32_t unit_ = 0;
};

// Makes the lane's candidate its committed hit, with that many rows of attributes. Returns whether that ends the ray.
bool accept_candidate(const Rays& rays, uint32_t lane, uint32_t attribute_rows);

// Whether a hit that a shader reports for a box is within the ray.
inline bool is_within_ray(const runtime::RayBlock& block, uint32_t lane, float t) {
  return t >= block.t_min[lane] && t <= block.committed.t[lane];
}

}  // namespace scoria::rays
