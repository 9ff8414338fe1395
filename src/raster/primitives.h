#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace scoria::raster {

inline constexpr int32_t kSubpixelBits = 8;
inline constexpr int32_t kSubpixelsPerPixel = 1 << kSubpixelBits;

// No window coordinate may be larger in magnitude. Inside this band x and y need no clipping: triangles are cut to the
// viewport's rectangle when they are rasterised.
inline constexpr int32_t kGuardBandPixels = 32768;

// How every vertex starts: after the perspective divide and the viewport transform. The words of the VaryingLayout
// follow it, as the shader wrote them (not divided by w).
struct WindowPosition {
  int32_t x = 0;  // subpixels, rounded to nearest even
  int32_t y = 0;
  float z = 0;
  float inverse_w = 1;
};

// The number of vertices.
enum class PrimitiveKind : uint8_t { Point = 1, Line = 2, Triangle = 3 };

enum PrimitiveFlag : uint8_t {
  // Shifted left by i: the edge from vertex i to the next lies inside a clipped polygon, so polygon modes skip it.
  kHiddenEdge = 1,
  // The line follows another of the same strip, so the stipple pattern goes on.
  kContinuesStrip = 8,
};

// Vertices are named by their byte offset from PrimitiveBatch::vertices.
struct Primitive {
  uint32_t vertex[3];    // in the order that decides the facing; unused ones are ignored
  uint32_t provoking;    // the source of flat words; its position is not read
  uint32_t id;           // what the fragment shader reads as PrimitiveId
  uint16_t layer;        // what it reads as Layer
  uint8_t viewport : 4;  // below the viewport count
  uint8_t shading_rate : 4;
  uint8_t flags;  // PrimitiveFlag
};

inline constexpr uint32_t kMaxBatchPrimitives = 4096;

// Clipped primitives of one draw and one view, in API order, not yet culled by facing. About a thousand primitives
// make a good batch; fragment vectors are not filled across batches.
struct PrimitiveBatch {
  PrimitiveKind kind = PrimitiveKind::Triangle;
  uint32_t view = 0;                    // ViewIndex; with multiview, the layer that is drawn to
  const std::byte* vertices = nullptr;  // needs no alignment
  uint32_t vertex_bytes = 0;            // how much of each vertex is kept: VaryingLayout::vertex_bytes()
  uint32_t point_size_offset = 0;       // of a float within each vertex, anywhere; 0 means a size of 1
  std::span<const Primitive> primitives;
};

// Where the front end's output goes. Each thread has its own.
class PrimitiveSink {
 public:
  // Copies what it keeps, so the batch's memory may be reused at once. One numbered batch of the front end may call
  // this any number of times.
  virtual void submit(const PrimitiveBatch& batch) = 0;

 protected:
  ~PrimitiveSink() = default;
};

}  // namespace scoria::raster
