driver_sources += files(
  'error.cpp',
  'hash.cpp',
  'log.cpp',
  'settings.cpp',
  'text.cpp',
)
