driver_sources += files(
  'allocations.cpp',
  'batch.cpp',
  'scheduler.cpp',
  'shader_info.cpp',
  'team.cpp',
  'thread_context.cpp',
  'workers.cpp',
)

driver_dependencies += dependency('tbb')
