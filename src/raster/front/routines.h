// The routines of the stages before rasterisation. Each is called with StageArguments.

#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "format/format.h"
#include "raster/front/record_format.h"
#include "raster/graphics_state.h"

namespace scoria::ir {
class Builder;
}

namespace scoria::spirv {
class Shader;
}

namespace scoria::raster::front {

// Masks have a bit for each location.
struct VertexKey {
  RecordFormat output;
  std::array<format::Id, kMaxVertexAttributes> formats{};
  uint32_t attribute_mask = 0;  // those that are fetched
  uint32_t per_instance_mask = 0;
  uint32_t divided_mask = 0;
  uint32_t mixes_instances = 0;  // the lanes of a subgroup may belong to different instances
};

struct ControlKey {
  SlotSet input;
  PatchFormat output;
};

struct EvaluationKey {
  PatchFormat input;
  RecordFormat output;
  uint32_t triangle_domain = 0;
};

struct GeometryKey {
  SlotSet input;
  RecordFormat output;
};

// The shader that a routine is written around.
struct ShaderToEmit {
  const spirv::Shader& shader;
  std::span<const uint32_t> key;
};

void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const VertexKey& key);
void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const ControlKey& key);
void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const EvaluationKey& key);
void emit_routine(ir::Builder& builder, const ShaderToEmit& source, const GeometryKey& key);

}  // namespace scoria::raster::front
