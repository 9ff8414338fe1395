catch2 = dependency('catch2')
test_includes = include_directories('.')
# Test code is large and runs briefly, so optimising it only slows the build.
test_options = ['optimization=0']

test_main = static_library('test_main', 'test_main.cpp',
  dependencies: catch2,
  include_directories: test_includes,
  override_options: test_options)

subdir('unit')
subdir('api')
