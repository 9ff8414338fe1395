#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "compiler/ir/builder.h"
#include "compiler/spirv/reflection.h"
#include "runtime/ray_block.h"

namespace scoria::spirv {

// A lane's element of each runtime::RayRow in some memory.
class RayRows {
 public:
  // `offset_bytes` is added to that of each row.
  RayRows(ir::Builder& builder, const ir::Address& base, const ir::U32& offset_bytes = 0, uint8_t flags = 0);

  template <typename T>
  T load(size_t row_offset) const {
    return builder_.load<T>(memory_, element(row_offset, T::kType));
  }
  void store(size_t row_offset, const ir::Value& value) const {
    builder_.store(memory_, element(row_offset, value.type()), value);
  }
  template <typename Enum>
  void store_enum(size_t row_offset, Enum value) const {
    store(row_offset, ir::U32(static_cast<uint32_t>(value)));
  }

  ir::Builder& builder() const { return builder_; }
  bool is_constant() const { return (memory_.flags & ir::kConstant) != 0; }

 private:
  ir::U32 element(size_t row_offset, ir::Type type) const {
    return builder_.lane_index() * ir::size_bytes(type) + offset_bytes_ + row_offset;
  }

  ir::Builder& builder_;
  ir::Memory memory_;
  ir::U32 offset_bytes_;
};

// What shaders ask about a ray and one of its hits, through built-ins and ray queries alike. Without a hit, all that
// would come from its instance or its triangle is zero.
class RayFields {
 public:
  // Of a runtime::RayBlock and a runtime::RayHit.
  RayFields(const RayRows& ray, const RayRows& hit) : ray_(ray), hit_(hit) {}

  // Throws Error for a built-in that is not about a ray.
  std::vector<ir::Value> read(BuiltIn built_in) const;
  ir::U32 table_offset() const;

 private:
  ir::Memory pointed_to(size_t row, const ir::Bool& is_valid, const ir::U32& size_bytes) const;
  std::vector<ir::Value> from_instance(size_t offset_bytes, ir::Type type, uint32_t count) const;
  std::vector<ir::Value> three_rows(size_t first_row) const;
  std::vector<ir::Value> in_object_space(size_t first_row, bool is_point) const;
  std::vector<ir::Value> vertex_positions() const;

  RayRows ray_;
  RayRows hit_;
};

}  // namespace scoria::spirv
