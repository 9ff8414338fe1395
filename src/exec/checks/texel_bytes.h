#pragma once

#include <array>
#include <cstdint>

#include "compiler/texture/descriptor.h"
#include "exec/checks/log_reader.h"
#include "runtime/probe.h"

namespace scoria::exec {

// Finds the texel or compressed block that each lane of a TexelAccess touches. Of the texels that a sample reads, it is
// the one under the coordinates in the nearest level.
class TexelLocator {
 public:
  // Takes the entry's values.
  void start(const runtime::Probe& probe, LogReader& log);

  // Goes on to the next lanes that name the same descriptors and level. False if there are no more.
  bool next();
  const observe::LaneAddresses& addresses() const { return addresses_; }
  uint32_t size_bytes() const { return format_->block_bytes; }

 private:
  struct Positions {
    simd::Uints x, y, slice;
  };

  void take_next_image();
  simd::Uints levels_at(uint32_t lane) const;
  simd::Floats coordinates_at(uint32_t axis, uint32_t lane) const;
  simd::Uints texels_under(simd::Floats coordinates, uint32_t axis, uint32_t size, uint32_t lane) const;
  Positions sampled_positions(const texture::LevelDescriptor& level, uint32_t lane) const;
  Positions fetched_positions(uint32_t lane) const;
  void locate(uint32_t level_index, uint32_t lanes);

  const runtime::Probe* probe_ = nullptr;
  LaneLongs images_;
  LaneLongs samplers_;
  observe::LaneWords samples_;
  observe::LaneWords levels_;
  std::array<observe::LaneWords, 4> coordinates_;
  observe::LaneWords texel_offsets_;
  uint32_t later_lanes_ = 0;  // those of other descriptors

  uint32_t image_lanes_ = 0;  // of these descriptors, and not yet located
  const texture::ImageDescriptor* image_ = nullptr;
  const texture::SamplerDescriptor* sampler_ = nullptr;
  const format::Info* format_ = nullptr;
  bool has_levels_ = false;  // if not, all lanes name the first
  observe::LaneRow level_indices_{};
  observe::LaneRow offsets_bytes_{};
  observe::LaneAddresses addresses_;
};

}  // namespace scoria::exec
