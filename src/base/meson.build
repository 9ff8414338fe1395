driver_sources += files(
  'arena.cpp',
  'change_signal.cpp',
  'error.cpp',
  'escape.cpp',
  'file.cpp',
  'hash.cpp',
  'log.cpp',
  'scheduler.cpp',
  'settings.cpp',
  'system_limits.cpp',
  'text.cpp',
  'thread.cpp',
)

driver_dependencies += dependency('tbb')
