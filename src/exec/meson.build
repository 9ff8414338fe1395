driver_sources += files(
  'command_list.cpp',
  'engine.cpp',
  'internal/descriptions.cpp',
  'internal/device_state.cpp',
  'internal/runner.cpp',
  'internal/runner_commands.cpp',
  'internal/shader_counts.cpp',
  'internal/submission_queue.cpp',
  'internal/watchdog.cpp',
  'timeline.cpp',
)
