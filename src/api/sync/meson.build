driver_sources += files(
  'barriers.cpp',
  'fence.cpp',
  'queue.cpp',
  'semaphore.cpp',
)
