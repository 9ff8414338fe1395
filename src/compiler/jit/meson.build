driver_sources += files(
  'build_id.cpp',
  'compiler.cpp',
  'machine_code.cpp',
)
driver_dependencies += dependency('dl')

subdir('target')
subdir('module')
