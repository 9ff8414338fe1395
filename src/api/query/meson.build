driver_sources += files(
  'performance_counters.cpp',
  'query_pool.cpp',
  'shader_instrumentation.cpp',
)
