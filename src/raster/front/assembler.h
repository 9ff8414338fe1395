#pragma once

#include <cstdint>

#include "base/arena.h"
#include "raster/front/index_source.h"
#include "raster/front/streams.h"
#include "raster/front/topology.h"

namespace scoria::raster::front {

// Cuts the primitives of one instance into pieces of equal size, any of which can then be assembled by itself.
class Assembler {
 public:
  Assembler() = default;
  Assembler(const Topology& topology, const IndexSource& indices, uint32_t piece_primitives)
      : topology_(topology),
        indices_(indices),
        piece_primitives_(piece_primitives),
        vertex_count_(indices.count()),
        primitive_count_(topology.primitive_count(indices.count())) {}

  // For primitive restart: reads all indices once, and keeps in the arena where each piece starts.
  void find_restarts(Arena& arena);

  const Topology& topology() const { return topology_; }
  uint32_t vertex_count() const { return vertex_count_; }  // without restart indices
  uint32_t primitive_count() const { return primitive_count_; }
  uint32_t piece_count() const { return divide_up(primitive_count_, piece_primitives_); }

  // Whether the corners of a piece are consecutive numbers, so that no vertex is used twice.
  bool is_sequential() const { return !indices_.has_buffer() && topology_.is_plain_list(); }

  // Gives corners that are indices.
  void assemble(uint32_t piece, PrimitiveStream& primitives) const;

 private:
  // A place among the primitives of a run.
  struct Cursor {
    uint32_t run_begin = 0;
    uint32_t run_end = 0;
    uint32_t primitive = 0;
  };

  void append(const Cursor& cursor, uint32_t count, PrimitiveStream& primitives) const;

  Topology topology_;
  IndexSource indices_;
  uint32_t piece_primitives_ = 1;
  uint32_t vertex_count_ = 0;
  uint32_t primitive_count_ = 0;
  const Cursor* piece_starts_ = nullptr;  // null if the draw is one run
};

}  // namespace scoria::raster::front
