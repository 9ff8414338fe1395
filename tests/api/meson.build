# One program for each folder here. They reach the driver through the Vulkan loader, as an application does.
api_test_sources = {}

api_test_sources += {'basics': files(
  'basics/compute_test.cpp',
  'basics/draw_test.cpp',
  'basics/harness_test.cpp',
  'basics/spirv_test.cpp',
  'basics/workgroup_test.cpp',
)}

api_test_sources += {'shaders': files(
  'shaders/accuracy_test.cpp',
  'shaders/execution_width_test.cpp',
  'shaders/expressions.cpp',
  'shaders/float_test.cpp',
  'shaders/image_test.cpp',
  'shaders/integer_test.cpp',
  'shaders/limits_test.cpp',
  'shaders/memory_test.cpp',
  'shaders/module_writer.cpp',
  'shaders/refusal_test.cpp',
  'shaders/stage_test.cpp',
  'shaders/subgroup_test.cpp',
)}

api_test_sources += {'calls': files(
  'calls/argument_test.cpp',
  'calls/call_tree_test.cpp',
  'calls/stage_test.cpp',
)}

api_test_sources += {'matrices': files(
  'matrices/bfloat_test.cpp',
  'matrices/matrix_gpu.cpp',
  'matrices/memory_test.cpp',
  'matrices/observing_test.cpp',
  'matrices/product_test.cpp',
  'matrices/random_flow_test.cpp',
  'matrices/value_test.cpp',
)}
api_test_sources += {'random_shaders': files('shaders/random_shader.cpp', 'shaders/random_shader_test.cpp')}

api_test_sources += {'objects': files(
  'objects/binding_test.cpp',
  'objects/descriptor_set_test.cpp',
  'objects/image_memory_test.cpp',
  'objects/memory_test.cpp',
  'objects/object_test.cpp',
  'objects/render_pass_test.cpp',
  'objects/ycbcr_test.cpp',
)}

api_test_sources += {'device': files(
  'device/entry_point_test.cpp',
  'device/instance_test.cpp',
  'device/physical_device_test.cpp',
)}

# Alone in its program, as it replaces operator new.
api_test_sources += {'out_of_memory': files('objects/out_of_memory_test.cpp')}

api_test_sources += {'commands': files(
  'commands/canvas.cpp',
  'commands/command_buffer_test.cpp',
  'commands/conditional_rendering_test.cpp',
  'commands/copy_test.cpp',
  'commands/depth_stencil_state_test.cpp',
  'commands/descriptor_commands_test.cpp',
  'commands/draw_test.cpp',
  'commands/large_limits_test.cpp',
  'commands/local_read_test.cpp',
  'commands/maintenance_test.cpp',
  'commands/marker_test.cpp',
  'commands/output_state_test.cpp',
  'commands/pipeline_test.cpp',
  'commands/rasterization_state_test.cpp',
  'commands/refusal_test.cpp',
)}

api_test_sources += {'indirect': files(
  'indirect/address_commands_test.cpp',
  'indirect/bad_values_test.cpp',
  'indirect/generated_test.cpp',
  'indirect/indirect_gpu.cpp',
  'indirect/mesh_test.cpp',
  'indirect/observing_test.cpp',
)}

api_test_sources += {'heaps': files(
  'heaps/direct_access_test.cpp',
  'heaps/heap_gpu.cpp',
  'heaps/mapping_test.cpp',
  'heaps/safety_test.cpp',
  'heaps/untyped_pointer_test.cpp',
)}

api_test_sources += {'sync': files(
  'sync/event_test.cpp',
  'sync/external_test.cpp',
  'sync/queue_test.cpp',
  'sync/sync_file_test.cpp',
)}

api_test_sources += {'geometry': files(
  'geometry/assembly_test.cpp',
  'geometry/capture.cpp',
  'geometry/clipping_test.cpp',
  'geometry/pipeline_test.cpp',
  'geometry/stages_test.cpp',
  'geometry/vertex_input_test.cpp',
)}

api_test_sources += {'mesh': files(
  'mesh/draw_test.cpp',
  'mesh/output_test.cpp',
  'mesh/pipeline_test.cpp',
)}

api_test_sources += {'mesh_reports': files('mesh/observing_test.cpp')}

api_test_sources += {'rays': files('rays/pipeline_test.cpp', 'rays/query_test.cpp')}
api_test_sources += {'ray_structures': files('rays/large_scene_test.cpp', 'rays/structure_test.cpp')}
api_test_sources += {'ray_reports': files('rays/observing_test.cpp')}

api_test_sources += {'raster': files(
  'raster/advanced_blend_test.cpp',
  'raster/attachment_layout_test.cpp',
  'raster/barycentric_test.cpp',
  'raster/blend_test.cpp',
  'raster/conservative_test.cpp',
  'raster/depth_stencil_test.cpp',
  'raster/interlock_test.cpp',
  'raster/line_point_test.cpp',
  'raster/multisample_test.cpp',
  'raster/resolve_mode_test.cpp',
  'raster/scene.cpp',
  'raster/shading_rate_test.cpp',
  'raster/triangle_test.cpp',
)}

api_test_sources += {'images': files(
  'images/filtering_test.cpp',
  'images/probe.cpp',
  'images/rare_formats_test.cpp',
  'images/transfer_test.cpp',
  'images/view_shapes_test.cpp',
  'images/views_test.cpp',
)}

api_test_sources += {'sparse': files(
  'sparse/attachment_test.cpp',
  'sparse/binding_test.cpp',
  'sparse/capture_test.cpp',
  'sparse/image_test.cpp',
  'sparse/unbound_buffer_test.cpp',
)}

api_test_sources += {'diagnostics': files(
  'diagnostics/counters_test.cpp',
  'diagnostics/debug_report_test.cpp',
  'diagnostics/instrumentation_test.cpp',
  'diagnostics/loss_test.cpp',
  'diagnostics/messenger_test.cpp',
  'diagnostics/timestamp_test.cpp',
  'diagnostics/trace_test.cpp',
)}

api_test_sources += {'checks': files(
  'checks/checked_gpu.cpp',
  'checks/hazards_test.cpp',
  'checks/launcher_test.cpp',
  'checks/poison_test.cpp',
  'checks/printf_test.cpp',
  'checks/races_test.cpp',
  'checks/undefined_test.cpp',
)}

api_test_sources += {'progress': files(
  'progress/hang_test.cpp',
  'progress/overlap_test.cpp',
  'progress/wait_test.cpp',
)}

api_test_sources += {'tiers': files(
  'tiers/cache_test.cpp',
  'tiers/large_shader_test.cpp',
  'tiers/tier_test.cpp',
)}

api_test_sources += {'host': files(
  'host/affinity_test.cpp',
  'host/bad_input_test.cpp',
  'host/guest_test.cpp',
  'host/lifetime_test.cpp',
  'host/limits_test.cpp',
  'host/missing_library_test.cpp',
  'host/mixed_work.cpp',
)}

# Alone in its program, as the driver behaves differently in one that links oneTBB.
api_test_sources += {'onetbb': files('host/onetbb_test.cpp')}

harness = declare_dependency(
  link_whole: static_library('harness',
    'harness/gpu.cpp',
    'harness/process.cpp',
    'harness/ray_gpu.cpp',
    dependencies: [gpu, catch2, test_shaders],
    include_directories: test_includes,
    override_options: test_options),
  link_with: test_main,
  dependencies: [gpu, catch2, test_shaders],
  include_directories: test_includes)

# Compiled as one library, so that all programs share one precompiled header.
sources = []
foreach name, folder_sources : api_test_sources
  sources += folder_sources
endforeach
api_test_objects = static_library('api_tests', sources,
  cpp_pch: '../pch/api.h',
  dependencies: harness.partial_dependency(compile_args: true, includes: true),
  include_directories: project_includes,
  override_options: test_options,
  build_by_default: false)

# The ways of running shaders. A program runs once for each, unless it is listed below.
api_test_setups = {
  'auto': {},
  'interp': {'SCORIA_TIER': 'interp'},
  'quick': {'SCORIA_TIER': 'quick'},
  'jit': {'SCORIA_TIER': 'llvm'},
  'avx2': {'SCORIA_TIER': 'llvm', 'SCORIA_ISA': 'avx2'},
}
api_test_fewer_setups = {
  'checks': ['auto', 'jit'],
  'commands': ['auto'],
  'device': ['auto'],  # runs no shader
  'heaps': ['auto', 'quick', 'jit'],
  'host': ['auto', 'jit'],
  'indirect': ['auto'],
  'mesh_reports': ['auto', 'jit'],
  'onetbb': ['auto'],
  'ray_reports': ['auto', 'jit'],
  'ray_structures': ['auto'],
  'sparse': ['auto', 'quick', 'jit'],
  'sync': ['auto'],
  'random_shaders': ['auto'],  # chooses its tiers itself
  'tiers': ['auto'],  # chooses its tiers itself
}

foreach name, sources : api_test_sources
  # This program replaces operator new, which Clang's ThreadSanitizer defines too, and not as a weak symbol.
  keeps_own_new = name == 'out_of_memory' and get_option('b_sanitize') == 'thread' and cpp.get_id() == 'clang'
  program = executable(name + '_api_tests',
    objects: api_test_objects.extract_objects(sources),
    link_args: keeps_own_new ? ['-fno-sanitize-link-c++-runtime'] : [],
    dependencies: name == 'onetbb' ? [harness, dependency('tbb')] : harness)
  foreach setup : api_test_fewer_setups.get(name, api_test_setups.keys())
    test(f'@name@ (@setup@)', program,
      args: get_option('b_sanitize') == 'none' ? [] : ['~[unsanitized]~[.]'],
      env: api_test_setups[setup], suite: ['api', setup], timeout: 600)
  endforeach
endforeach

subdir('wsi')
