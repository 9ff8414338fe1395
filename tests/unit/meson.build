# One program for each folder of src/ that has unit tests.
unit_test_sources = {}

unit_test_sources += {'base': files(
  'base/arena_test.cpp',
  'base/escape_test.cpp',
  'base/scheduler_test.cpp',
  'base/settings_test.cpp',
  'base/system_limits_test.cpp',
)}

unit_test_sources += {'format': files(
  'format/block_decoder_test.cpp',
  'format/layout_test.cpp',
)}

unit_test_sources += {'texture': files(
  'texture/texel_test.cpp',
)}

unit_test_sources += {'transfer': files(
  'transfer/surface_ops_test.cpp',
)}

unit_test_sources += {'ir': files(
  'ir/one_lane.cpp',
  'ir/passes_test.cpp',
  'ir/random_program.cpp',
  'ir/random_program_test.cpp',
  'ir/semantics_test.cpp',
)}

unit_test_sources += {'jit': files(
  'ir/one_lane.cpp',
  'ir/random_program.cpp',
  'jit/access_test.cpp',
  'jit/atomics_test.cpp',
  'jit/code_test.cpp',
  'jit/cross_lane_test.cpp',
  'jit/operations_test.cpp',
  'jit/random_program_test.cpp',
)}

unit_test_jit_module = custom_target(
  input: jit_module, output: 'libscoria_jit.so', command: link_module, build_by_default: true)

unit_test_sources += {'raster_front': files(
  'raster/front/tessellator_test.cpp',
  'raster/front/vertex_reuse_test.cpp',
)}

unit_test_sources += {'observe': files(
  'observe/query_ledger_test.cpp',
  'observe/workers_test.cpp',
)}

foreach name, sources : unit_test_sources
  test(name,
    executable(name + '_tests', sources,
      dependencies: [driver, catch2],
      link_with: test_main,
      include_directories: test_includes,
      override_options: test_options),
    depends: unit_test_jit_module,
    suite: 'unit',
    timeout: 300)
endforeach
