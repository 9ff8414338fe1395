driver_sources += files(
  'arithmetic.cpp',
  'control.cpp',
  'interpreter.cpp',
  'lanes.cpp',
  'memory.cpp',
  'script.cpp',
  'variables.cpp',
)
