# One program for each folder of src/ that has unit tests.
unit_test_sources = {}

unit_test_sources += {'base': files(
  'base/arena_test.cpp',
  'base/escape_test.cpp',
  'base/settings_test.cpp',
)}

unit_test_sources += {'platform': files(
  'platform/file_test.cpp',
  'platform/system_limits_test.cpp',
)}

unit_test_sources += {'runtime': files(
  'runtime/batch_test.cpp',
  'runtime/poll_backoff_test.cpp',
  'runtime/scheduler_test.cpp',
  'runtime/workers_test.cpp',
)}

unit_test_sources += {'format': files(
  'format/block_decoder_test.cpp',
  'format/layout_test.cpp',
)}

unit_test_sources += {'texture': files(
  'texture/integer_filter_test.cpp',
  'texture/texel_test.cpp',
)}

unit_test_sources += {'transfer': files(
  'transfer/surface_ops_test.cpp',
)}

unit_test_sources += {'ir': files(
  'ir/barriers_test.cpp',
  'ir/counts_test.cpp',
  'ir/gather_order_test.cpp',
  'ir/merge_accesses_test.cpp',
  'ir/passes_test.cpp',
  'ir/random_program_test.cpp',
  'ir/semantics_test.cpp',
  'ir/wait_loops_test.cpp',
)}

unit_test_sources += {'jit': files(
  'jit/access_test.cpp',
  'jit/atomics_test.cpp',
  'jit/code_test.cpp',
  'jit/cross_lane_test.cpp',
  'jit/lane_patterns_test.cpp',
  'jit/operations_test.cpp',
  'jit/random_program_test.cpp',
)}

unit_test_jit_module = custom_target(
  input: jit_module, output: 'libscoria_jit.so', command: link_module, build_by_default: true)

unit_test_sources += {'raster': files(
  'raster/bins_test.cpp',
  'raster/front/tessellator_test.cpp',
  'raster/front/vertex_reuse_test.cpp',
)}

unit_test_sources += {'observe': files(
  'observe/query_tracker_test.cpp',
  'observe/touched_memory_test.cpp',
)}

# Compiled as one library, so that all programs share one precompiled header.
unit_test_support = files('ir/one_lane.cpp', 'ir/random_program.cpp')
sources = unit_test_support
foreach name, folder_sources : unit_test_sources
  sources += folder_sources
endforeach
unit_test_objects = static_library('unit_tests', sources,
  cpp_pch: '../pch/unit.h',
  dependencies: [driver.partial_dependency(compile_args: true, includes: true), catch2],
  include_directories: test_includes,
  override_options: test_options,
  build_by_default: false)

foreach name, sources : unit_test_sources
  test(name,
    executable(name + '_tests',
      objects: unit_test_objects.extract_objects(sources + unit_test_support),
      dependencies: [driver, catch2],
      link_with: test_main),
    depends: unit_test_jit_module,
    suite: 'unit',
    timeout: 300)
endforeach
