#pragma once

#include <array>
#include <cstdint>

#include "base/function_ref.h"
#include "compiler/ir/function.h"
#include "platform/simd/simd.h"
#include "raster/tiles/fragment_queue.h"

namespace scoria::raster {

// Whole subgroups for a fragment routine, in the form of FragmentArguments.
struct PackedLanes {
  LaneFill fill;
  const uint32_t* places;
  const void* masks;
  uint32_t subgroup_count;
  uint32_t record;       // with LaneFill::Squares
  ShadingRate rate = 0;  // if not 0, they are for the coarse routine
};

// Fills the lanes of fragment routines. The well-covered squares of a large primitive are subgroups as they stand. The
// rest is cut into quads, and the quads that have covered samples are put side by side.
class LanePacker {
 public:
  // Calls `shade` with all the squares' fragments, in an order that gives the result of API order. Changes the list.
  void pack(const DrawPlan& plan, const SquareList& squares, uint32_t count,
            FunctionRef<void(const PackedLanes&)> shade);

 private:
  template <uint32_t kSamples, bool kOrdered>
  class Run;

  static constexpr uint32_t kCapacity = 2048;  // in quads

  // The samples of one square of the tile that its latest subgroup has, by quad.
  struct Claim {
    simd::Uints4 samples;
    uint64_t subgroup;
  };

  uint64_t shaded_subgroups_ = 0;  // of quads; it numbers them from 1
  std::array<Claim, kSquaresInTile> claims_{};
  // The squares of a large primitive that have an empty quad.
  std::array<uint32_t, kSquaresInTile> ragged_places_;
  std::array<uint16_t, kSquaresInTile * kMaxSamples> ragged_masks_;
  alignas(64) std::array<uint32_t, kCapacity> places_;
  alignas(64) std::array<uint32_t, kCapacity + ir::kMaxLanes> masks_{};  // routines read a mask for each lane
};

}  // namespace scoria::raster
