driver_sources += files(
  'declared_accesses.cpp',
  'declared_barriers.cpp',
  'image_bytes.cpp',
  'poison.cpp',
)
