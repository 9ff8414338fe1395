# One program for each folder here. They reach the driver through the Vulkan loader, as an application does.
api_test_sources = {}

api_test_sources += {'basics': files(
  'basics/compute_test.cpp',
  'basics/draw_test.cpp',
  'basics/harness_test.cpp',
  'basics/spirv_test.cpp',
)}

api_test_sources += {'objects': files(
  '../../src/api/command_names.cpp',
  'objects/binding_test.cpp',
  'objects/descriptor_set_test.cpp',
  'objects/entry_point_test.cpp',
  'objects/memory_test.cpp',
  'objects/object_test.cpp',
  'objects/render_pass_test.cpp',
)}

# Alone in its program, as it replaces operator new.
api_test_sources += {'out_of_memory': files('objects/out_of_memory_test.cpp')}

api_test_sources += {'geometry': files(
  'geometry/assembly_test.cpp',
  'geometry/capture.cpp',
  'geometry/clipping_test.cpp',
  'geometry/pipeline_test.cpp',
  'geometry/stages_test.cpp',
  'geometry/vertex_input_test.cpp',
)}

api_test_sources += {'raster': files(
  'raster/blend_test.cpp',
  'raster/depth_stencil_test.cpp',
  'raster/line_point_test.cpp',
  'raster/multisample_test.cpp',
  'raster/scene.cpp',
  'raster/triangle_test.cpp',
)}

api_test_sources += {'images': files(
  'images/filtering_test.cpp',
  'images/probe.cpp',
  'images/transfer_test.cpp',
  'images/views_test.cpp',
)}

api_test_sources += {'diagnostics': files(
  'diagnostics/counters_test.cpp',
  'diagnostics/instrumentation_test.cpp',
  'diagnostics/loss_test.cpp',
  'diagnostics/timestamp_test.cpp',
  'diagnostics/trace_test.cpp',
)}

harness = declare_dependency(
  link_whole: static_library('harness',
    'harness/gpu.cpp',
    'harness/process.cpp',
    dependencies: [gpu, catch2, test_shaders],
    include_directories: test_includes,
    override_options: test_options),
  link_with: test_main,
  dependencies: [gpu, catch2, test_shaders],
  include_directories: test_includes)

# Each program runs once for each way of running shaders.
api_test_setups = {
  'auto': {},
  'interp': {'SCORIA_TIER': 'interp'},
  'jit': {'SCORIA_TIER': 'jit'},
  'avx2': {'SCORIA_TIER': 'jit', 'SCORIA_ISA': 'avx2'},
}

foreach name, sources : api_test_sources
  program = executable(name + '_api_tests', sources, dependencies: harness,
    include_directories: project_includes, override_options: test_options)
  foreach setup, variables : api_test_setups
    test(name + ' (' + setup + ')', program, env: variables, suite: ['api', setup], timeout: 600)
  endforeach
endforeach

# These choose their tiers themselves.
test('tiers',
  executable('tiers_api_tests', 'tiers/cache_test.cpp', 'tiers/tier_test.cpp',
    dependencies: harness, override_options: test_options),
  suite: ['api', 'auto'],
  timeout: 600)

host_tests = executable('host_api_tests',
  'host/bad_input_test.cpp',
  'host/guest_test.cpp',
  'host/lifetime_test.cpp',
  'host/mixed_work.cpp',
  dependencies: [harness, dependency('tbb')],
  override_options: test_options)
foreach setup : ['auto', 'jit']
  test(f'host (@setup@)', host_tests, args: get_option('b_sanitize') == 'none' ? [] : ['~[unsanitized]~[.]'],
    env: api_test_setups[setup], suite: ['api', setup], timeout: 600)
endforeach

subdir('wsi')
