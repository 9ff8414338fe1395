driver_sources += files(
  'barriers.cpp',
  'event.cpp',
  'fence.cpp',
  'queue.cpp',
  'semaphore.cpp',
)
