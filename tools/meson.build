subdir('lib/gpu')

scene_dependencies = [gpu, dependency('glm'), dependency('libpng')]
scene = declare_dependency(
  link_with: static_library('scene',
    'lib/scene/files.cpp',
    'lib/scene/lit_scene.cpp',
    'lib/scene/mesh.cpp',
    'lib/scene/picture.cpp',
    'lib/scene/target.cpp',
    'lib/scene/textures.cpp',
    dependencies: scene_dependencies,
    override_options: 'optimization=1'),
  dependencies: [scene_dependencies, shader_files])

demo = executable('scoria-demo',
  'lib/demo/counters.cpp',
  'lib/demo/main.cpp',
  'lib/demo/path_tracing.cpp',
  dependencies: scene,
  override_options: 'optimization=0')

bench_common = static_library('bench_common',
  'lib/bench/program/compare.cpp',
  'lib/bench/program/measure.cpp',
  'lib/bench/program/rays/hits.cpp',
  'lib/bench/program/rays/landscape.cpp',
  'lib/bench/program/rays/ray_image.cpp',
  'lib/bench/program/rays/shapes.cpp',
  'lib/bench/program/rays/tracer.cpp',
  dependencies: scene,
  override_options: 'optimization=1')

# Only tools/bootstrap --bench asks for it, so nothing else needs Embree, which may be installed after `meson setup`.
executable('scoria-bench-embree', 'lib/bench/program/rays/embree.cpp',
  build_by_default: false,
  cpp_args: '-march=x86-64-v3',
  dependencies: [scene, dependency('tbb')],
  link_args: '-lembree3',
  link_with: bench_common)

benchmark = executable('scoria-bench',
  'lib/bench/program/compute.cpp',
  'lib/bench/program/engine_frames.cpp',
  'lib/bench/program/generated_draws.cpp',
  'lib/bench/program/graphics.cpp',
  'lib/bench/program/heap_frames.cpp',
  'lib/bench/program/latency.cpp',
  'lib/bench/program/main.cpp',
  'lib/bench/program/matrices.cpp',
  'lib/bench/program/meshlets.cpp',
  'lib/bench/program/props.cpp',
  'lib/bench/program/rays/brute_force.cpp',
  'lib/bench/program/rays/workloads.cpp',
  'lib/bench/program/sparse_textures.cpp',
  'lib/bench/program/workload.cpp',
  link_with: [
    bench_common,
    static_library('machine', 'lib/bench/program/machine.cpp',
      cpp_args: '-ffp-contract=fast',
      include_directories: gpu_includes,
      override_options: 'optimization=3'),
    static_library('pixel_loops', 'lib/bench/program/pixel_loops.cpp',
      cpp_args: ['-march=x86-64-v3', '-ffp-contract=fast', '-fno-strict-aliasing'],
      include_directories: gpu_includes,
      override_options: 'optimization=3'),
  ],
  dependencies: scene,
  override_options: 'optimization=1')
