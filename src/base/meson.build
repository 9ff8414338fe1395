driver_sources += files(
  'arena.cpp',
  'assert.cpp',
  'debug_name.cpp',
  'error.cpp',
  'escape.cpp',
  'hash.cpp',
  'log.cpp',
  'settings.cpp',
  'text.cpp',
)
