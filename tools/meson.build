subdir('gpu')

scene_dependencies = [gpu, dependency('glm'), dependency('libpng')]
scene = declare_dependency(
  link_with: static_library('scene',
    'scene/files.cpp',
    'scene/lit_scene.cpp',
    'scene/mesh.cpp',
    'scene/picture.cpp',
    'scene/target.cpp',
    'scene/textures.cpp',
    dependencies: scene_dependencies,
    override_options: 'optimization=1'),
  dependencies: [scene_dependencies, shader_files])

demo = executable('scoria-demo',
  'demo_program/counters.cpp',
  'demo_program/main.cpp',
  dependencies: scene,
  override_options: 'optimization=0')

benchmark = executable('scoria-bench',
  'benchmark/compare.cpp',
  'benchmark/compute.cpp',
  'benchmark/graphics.cpp',
  'benchmark/latency.cpp',
  'benchmark/main.cpp',
  'benchmark/workload.cpp',
  link_with: static_library('machine', 'benchmark/machine.cpp',
    cpp_args: '-ffp-contract=fast',
    include_directories: gpu_includes,
    override_options: 'optimization=3'),
  dependencies: scene,
  override_options: 'optimization=1')
