driver_sources += files(
  'environment.cpp',
)
