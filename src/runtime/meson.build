driver_sources += files(
  'address_lookup.cpp',
  'allocations.cpp',
  'batch.cpp',
  'page_table.cpp',
  'residency.cpp',
  'scheduler.cpp',
  'shader_info.cpp',
  'team.cpp',
  'thread_context.cpp',
  'view_table.cpp',
  'workers.cpp',
)

driver_dependencies += dependency('tbb')
