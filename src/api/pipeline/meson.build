driver_sources += files(
  'compute_pipeline.cpp',
  'graphics_pipeline.cpp',
  'pipeline.cpp',
  'pipeline_cache.cpp',
  'pipeline_executables.cpp',
  'pipeline_state.cpp',
  'shader_binary.cpp',
  'shader_module.cpp',
  'shader_object.cpp',
  'stage_shader.cpp',
  'state_values.cpp',
  'static_state.cpp',
)
