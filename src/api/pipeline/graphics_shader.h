#pragma once

#include <memory>
#include <utility>

#include "api/pipeline/stage_shader.h"
#include "raster/stage.h"

namespace scoria::api {

// One stage of a graphics pipeline, or a graphics shader object.
struct GraphicsShader {
  GraphicsShader(StageShader shader, std::shared_ptr<routine::CodeCache> code_cache)
      : stage(std::move(shader.shader), std::move(code_cache)), use(std::move(shader.use)) {}

  raster::Stage stage;
  runtime::ShaderUse use;
};

}  // namespace scoria::api
