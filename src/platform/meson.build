driver_sources += files(
  'os/change_signal.cpp',
  'os/clock.cpp',
  'os/file.cpp',
  'os/folder.cpp',
  'os/library.cpp',
  'os/log_scope.cpp',
  'os/mapping.cpp',
  'os/process.cpp',
  'os/shared_memory.cpp',
  'os/socket.cpp',
  'os/system_limits.cpp',
  'os/thread.cpp',
)
