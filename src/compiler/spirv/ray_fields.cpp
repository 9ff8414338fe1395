#include "compiler/spirv/ray_fields.h"

#include <algorithm>

#include "base/error.h"

namespace scoria::spirv {

using ir::F32;
using ir::U32;
using ir::Value;
using runtime::HitType;
using runtime::InstanceRecord;
using runtime::RayBlock;
using runtime::RayHit;

RayRows::RayRows(ir::Builder& builder, const ir::Address& base, const U32& offset_bytes, uint8_t flags)
    : builder_(builder),
      memory_{base, static_cast<uint8_t>(flags | ir::kExclusive | ir::kReadableInAllLanes)},
      offset_bytes_(offset_bytes) {}

// Bytes below a limit may be read for an inactive lane too, whose rows hold anything.
ir::Memory RayFields::pointed_to(size_t row, const ir::Bool& is_valid, const U32& size_bytes) const {
  const U32 limit_bytes(hit_.builder().fill_inactive(select(is_valid, size_bytes, U32(0)), U32(0)));
  return ir::Memory::checked(hit_.load<ir::Address>(row), limit_bytes, hit_.is_constant() ? ir::kConstant : 0);
}

std::vector<Value> RayFields::from_instance(size_t offset_bytes, ir::Type type, uint32_t count) const {
  const ir::Bool is_hit = hit_.load<U32>(offsetof(RayHit, type)) != static_cast<uint32_t>(HitType::None);
  const ir::Memory record = pointed_to(offsetof(RayHit, instance), is_hit, U32(sizeof(InstanceRecord)));
  std::vector<Value> values;
  for (uint32_t first = 0; first < count; first += 4) {
    const uint32_t length = std::min(count - first, 4U);
    const auto loaded = hit_.builder().load(record, offset_bytes + first * sizeof(uint32_t), type, length);
    values.insert(values.end(), loaded.begin(), loaded.begin() + length);
  }
  return values;
}

std::vector<Value> RayFields::three_rows(size_t first_row) const {
  const auto row = [&](uint32_t index) { return ray_.load<F32>(first_row + index * runtime::kRayRowBytes); };
  return {row(0), row(1), row(2)};
}

// The same bits as the traversal has.
std::vector<Value> RayFields::in_object_space(size_t first_row, bool is_point) const {
  const std::vector<Value> matrix = read(BuiltIn::WorldToObject);
  const std::vector<Value> world = three_rows(first_row);
  std::vector<Value> local;
  for (uint32_t axis = 0; axis < 3; ++axis) {
    F32 sum = F32(matrix[9 + axis]) * (is_point ? 1.0F : 0.0F);
    for (uint32_t column = 3; column-- != 0;) sum = fma(F32(matrix[3 * column + axis]), F32(world[column]), sum);
    local.push_back(sum);
  }
  return local;
}

std::vector<Value> RayFields::vertex_positions() const {
  constexpr uint32_t kCoordinates = 9;
  const U32 pitch_bytes = hit_.load<U32>(offsetof(RayHit, vertex_pitch_bytes));
  const ir::Bool is_triangle = hit_.load<U32>(offsetof(RayHit, type)) == static_cast<uint32_t>(HitType::Triangle);
  const ir::Memory leaf = pointed_to(offsetof(RayHit, vertices), is_triangle, kCoordinates * pitch_bytes);
  std::vector<Value> coordinates(kCoordinates);
  for (uint32_t row = 0; row < kCoordinates; ++row)
    coordinates[row] = hit_.builder().load<F32>(leaf, row * pitch_bytes);
  return coordinates;
}

U32 RayFields::table_offset() const {
  return U32(from_instance(offsetof(InstanceRecord, table_offset_and_flags), ir::Type::I32, 1)[0]) &
         runtime::kLow24Bits;
}

std::vector<Value> RayFields::read(BuiltIn built_in) const {
  using enum BuiltIn;
  switch (built_in) {
    case WorldRayOrigin: return three_rows(offsetof(RayBlock, origin));
    case WorldRayDirection: return three_rows(offsetof(RayBlock, direction));
    case ObjectRayOrigin: return in_object_space(offsetof(RayBlock, origin), true);
    case ObjectRayDirection: return in_object_space(offsetof(RayBlock, direction), false);
    case RayTmin: return {ray_.load<F32>(offsetof(RayBlock, t_min))};
    case RayFlags: return {ray_.load<U32>(offsetof(RayBlock, flags))};
    case CullMask: return {ray_.load<U32>(offsetof(RayBlock, cull_mask))};
    case RayTmax: return {hit_.load<F32>(offsetof(RayHit, t))};
    case HitKind: return {hit_.load<U32>(offsetof(RayHit, kind))};
    case PrimitiveId: return {hit_.load<U32>(offsetof(RayHit, primitive))};
    case GeometryIndex: return {hit_.load<U32>(offsetof(RayHit, geometry))};
    case InstanceId: return from_instance(offsetof(InstanceRecord, index), ir::Type::I32, 1);
    case InstanceCustomIndex:
      return {U32(from_instance(offsetof(InstanceRecord, custom_index_and_mask), ir::Type::I32, 1)[0]) &
              runtime::kLow24Bits};
    case ObjectToWorld: return from_instance(offsetof(InstanceRecord, object_to_world), ir::Type::F32, 12);
    case WorldToObject: return from_instance(offsetof(InstanceRecord, world_to_object), ir::Type::F32, 12);
    case HitVertexPositions: return vertex_positions();
    default: fail_invalid("a shader reads an input that its stage does not have");
  }
}

}  // namespace scoria::spirv
