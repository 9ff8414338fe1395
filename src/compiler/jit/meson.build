driver_sources += files(
  'bounds.cpp',
  'build_id.cpp',
  'compiler.cpp',
  'machine_code.cpp',
  'matrix/kernels.cpp',
  'quick_code.cpp',
)
driver_dependencies += dependency('dl')

subdir('target')
subdir('module')
