#include "raster/front/assembler.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "raster/primitives.h"

namespace scoria::raster::front {

void Assembler::find_restarts(Arena& arena) {
  if (indices_.find_restart(0) == indices_.count()) return;
  // Restarts only ever take primitives away.
  const std::span<Cursor> starts = arena.make_array<Cursor>(piece_count());
  vertex_count_ = 0;
  primitive_count_ = 0;
  uint64_t piece = 0;
  for (uint32_t begin = 0;;) {
    const uint32_t end = indices_.find_restart(begin);
    const uint32_t first_primitive = primitive_count_;
    vertex_count_ += end - begin;
    primitive_count_ += topology_.primitive_count(end - begin);
    for (; piece * piece_primitives_ < primitive_count_; ++piece) {
      starts[piece] = {begin, end, static_cast<uint32_t>(piece * piece_primitives_ - first_primitive)};
    }
    if (end == indices_.count()) break;
    begin = end + 1;
  }
  piece_starts_ = starts.data();
}

void Assembler::assemble(uint32_t piece, PrimitiveStream& primitives) const {
  const uint32_t first_id = piece * piece_primitives_;
  const uint32_t count = std::min(piece_primitives_, primitive_count_ - first_id);
  primitives.start(topology_.corners_each());
  Cursor cursor = piece_starts_ != nullptr ? piece_starts_[piece] : Cursor{0, indices_.count(), first_id};
  while (true) {
    const uint32_t left_in_run = topology_.primitive_count(cursor.run_end - cursor.run_begin) - cursor.primitive;
    append(cursor, std::min(left_in_run, count - primitives.count), primitives);
    // The second test is for indices that a racing writer has changed since they were counted.
    if (primitives.count == count || cursor.run_end == indices_.count()) break;
    cursor = {cursor.run_end + 1, indices_.find_restart(cursor.run_end + 1), 0};
  }
  std::iota(primitives.ids.data(), primitives.ids.data() + primitives.count, first_id);
}

void Assembler::append(const Cursor& cursor, uint32_t count, PrimitiveStream& primitives) const {
  if (count == 0) return;
  const uint32_t first = primitives.extend(count);
  const uint32_t each = topology_.corners_each();
  uint32_t* corners = primitives.corners_of(first);
  if (topology_.is_plain_list()) {
    indices_.read(cursor.run_begin + cursor.primitive * each, count * each, corners);
  } else {
    topology_.write_corners(cursor.run_begin, cursor.run_end - cursor.run_begin, cursor.primitive, count, corners);
    indices_.resolve(corners, size_t{count} * each);
  }
  if (!primitives.are_lines()) return;
  std::fill_n(&primitives.flags[first], count, topology_.is_line_strip() ? kContinuesStrip : 0);
  if (cursor.primitive == 0) primitives.flags[first] = 0;
}

}  // namespace scoria::raster::front
