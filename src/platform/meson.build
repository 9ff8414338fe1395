driver_sources += files(
  'os/change_signal.cpp',
  'os/file.cpp',
  'os/log_scope.cpp',
  'os/system_limits.cpp',
  'os/thread.cpp',
)
