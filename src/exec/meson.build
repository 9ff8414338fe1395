driver_sources += files(
  'command_list.cpp',
  'descriptions.cpp',
  'engine.cpp',
  'executor.cpp',
  'queue.cpp',
  'runner.cpp',
  'shader_counts.cpp',
  'timeline.cpp',
  'watchdog.cpp',
)
