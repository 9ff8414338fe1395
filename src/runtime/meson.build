driver_sources += files(
  'allocations.cpp',
  'scheduler.cpp',
  'shader_info.cpp',
  'thread_context.cpp',
  'workers.cpp',
)

driver_dependencies += dependency('tbb')
