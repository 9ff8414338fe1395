driver_sources += files(
  'address_lookup.cpp',
  'allocations.cpp',
  'batch.cpp',
  'scheduler.cpp',
  'shader_info.cpp',
  'team.cpp',
  'thread_context.cpp',
  'workers.cpp',
)

driver_dependencies += dependency('tbb')
