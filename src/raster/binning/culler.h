#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "raster/binning/bins.h"
#include "raster/triangles.h"

namespace scoria::raster {

// Polygon modes make three primitives of one.
inline constexpr uint32_t kMaxChunkPrimitives = 3 * kMaxBatchPrimitives;

// Drops the primitives of a batch that face away or miss the scissor, applies the polygon mode, and finds the tiles
// that the others may touch.
class Culler {
 public:
  // Gives the number dropped. The results stay until the next call.
  uint32_t cull(const QueuedCommand& command, const PixelRect& area, const PrimitiveBatch& batch);

  PrimitiveKind kind() const { return kind_; }
  std::span<const Primitive> primitives() const { return {primitives_.data(), count_}; }
  // A vector of them may be read past the end.
  std::span<const TileRect> tiles() const { return {tiles_.data(), count_}; }
  std::span<const PixelRect> scissors() const { return std::span(scissors_).first(plan_->viewports.size()); }
  // Of lines and points.
  std::span<const PrimitiveExtra> extras() const { return {extras_.data(), count_}; }
  // With conservative rasterisation: see ConservativeChunk.
  std::span<const Corner> corners() const { return corners_; }
  std::span<const uint32_t> first_corners() const { return first_corners_; }

 private:
  void set_scissors(const VkRect2D* scissors, const PixelRect& area);
  void make_room(size_t count);
  void cull_triangles();
  uint32_t outline_triangles();
  void outline(const Primitive& triangle, bool is_back, float depth_bias);
  void add_line(const Primitive& line, float depth_bias);
  void add_point(const Primitive& point, float depth_bias);
  void add_around(const Primitive& primitive, uint32_t last_corner, float diameter, const PrimitiveExtra& extra);
  WindowPosition position(uint32_t offset) const;

  // conservative_culling.cpp
  uint32_t cull_polygons();
  void add_polygon(std::span<const Primitive> fan);
  PixelRect keep_outline(Outline outline, uint32_t viewport);
  PixelRect keep_rectangle(const Primitive& line_or_point, float diameter);

  const DrawPlan* plan_ = nullptr;
  const PrimitiveBatch* batch_ = nullptr;
  PrimitiveKind kind_ = PrimitiveKind::Triangle;
  size_t count_ = 0;
  float stipple_count_ = 0;  // a strip may go on from one batch to the next
  std::array<PixelRect, kMaxViewports> scissors_;
  std::vector<Primitive> primitives_;
  std::vector<TileRect> tiles_;
  std::vector<PrimitiveExtra> extras_;
  std::vector<Corner> corners_;
  std::vector<uint32_t> first_corners_;
};

}  // namespace scoria::raster
