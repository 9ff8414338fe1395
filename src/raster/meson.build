driver_sources += files(
  'varying_layout.cpp',
)
