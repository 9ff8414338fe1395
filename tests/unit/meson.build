# One program for each folder of src/ that has unit tests.
unit_test_sources = {}

unit_test_sources += {'base': files(
  'base/settings_test.cpp',
)}

unit_test_sources += {'ir': files(
  'ir/one_lane.cpp',
  'ir/passes_test.cpp',
  'ir/random_program.cpp',
  'ir/random_program_test.cpp',
  'ir/semantics_test.cpp',
)}

foreach name, sources : unit_test_sources
  test(name,
    executable(name + '_tests', sources,
      dependencies: [driver, catch2],
      link_with: test_main,
      include_directories: test_includes,
      override_options: test_options),
    suite: 'unit',
    timeout: 300)
endforeach
