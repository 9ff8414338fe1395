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

# Compiles the few driver sources it needs itself, as the driver's own objects require AVX2.
scoria_run = executable('scoria-run',
  files(
    'launcher/main.cpp',
    'launcher/options.cpp',
    'launcher/process.cpp',
    'launcher/profile_report.cpp',
    '../src/base/escape.cpp',
    '../src/base/file.cpp',
    '../src/base/log.cpp',
    '../src/base/settings.cpp',
    '../src/base/text.cpp',
    '../src/observe/profile_record.cpp',
  ),
  cpp_args: [
    '-DSCORIA_VERSION="@0@"'.format(meson.project_version()),
    '-DSCORIA_MANIFEST_FROM_BINDIR="../@0@/vulkan/icd.d/scoria_icd.@1@.json"'.format(
      get_option('datadir'), host_machine.cpu()),
  ],
  include_directories: project_includes,
  override_options: ['optimization=0'],
  install: true)
install_man('launcher/scoria-run.1')
