driver_sources += files(
  'background.cpp',
  'code_cache.cpp',
  'code_record.cpp',
  'compilation.cpp',
  'disk_cache.cpp',
  'dump.cpp',
  'memory_cache.cpp',
  'quick_tier.cpp',
  'routine.cpp',
  'tier_policy.cpp',
  'sampling_routine.cpp',
)
