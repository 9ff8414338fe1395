driver_sources += files(
  'format.cpp',
  'image.cpp',
)
