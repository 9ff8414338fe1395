driver_sources += files(
  'acceleration_structure.cpp',
  'build_commands.cpp',
  'build_request.cpp',
  'deferred_operation.cpp',
  'ray_pipeline.cpp',
  'structure_accesses.cpp',
  'structure_copies.cpp',
  'trace_commands.cpp',
)
