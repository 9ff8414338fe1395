#include "compute/local_ids.h"

namespace scoria::compute {
namespace {

using ir::U32;

// An index, split as `uniform + lane`. `uniform` is a multiple of `span` and `lane` is below it, so a division can
// often be done on each part alone. A span of 0 means that nothing is known.
struct Position {
  U32 uniform;
  U32 lane;
  uint32_t span;

  U32 whole() const { return uniform + lane; }

  // Divides by the length of an axis, and gives the remainder.
  U32 take_axis(uint32_t length) {
    const Position before = *this;
    if (span != 0 && length % span == 0) {
      *this = {uniform / length, 0, 1};
      return before.uniform % length + before.lane;
    }
    if (span != 0 && span % length == 0) {
      *this = {uniform / length, lane / length, span / length};
      return before.lane % length;
    }
    *this = {0, whole() / length, 0};
    return before.whole() % length;
  }
};

}  // namespace

LocalIds local_ids(ir::Builder& builder, const spirv::ExecutionModes& modes, const U32& subgroup) {
  const std::array<uint32_t, 3>& size = modes.workgroup_size;
  Position position{subgroup * builder.lanes(), builder.lane_index(), builder.lanes()};
  LocalIds ids{.id = {0, 0, 0}, .index = position.whole()};
  if (modes.derivative_group == spirv::DerivativeGroup::Quads && size[0] % 2 == 0 && size[1] % 2 == 0) {
    const U32 corner = position.take_axis(4);
    ids.id[0] = position.take_axis(size[0] / 2) * 2 + (corner & 1);
    ids.id[1] = position.take_axis(size[1] / 2) * 2 + (corner >> 1);
    ids.id[2] = position.whole();
    ids.index = (ids.id[2] * size[1] + ids.id[1]) * size[0] + ids.id[0];
    return ids;
  }
  const uint32_t last_axis = size[2] > 1 ? 2 : size[1] > 1 ? 1 : 0;
  for (uint32_t axis = 0; axis < last_axis; ++axis) ids.id[axis] = position.take_axis(size[axis]);
  ids.id[last_axis] = position.whole();
  return ids;
}

}  // namespace scoria::compute
