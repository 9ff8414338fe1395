# An ordinary Vulkan client's helpers, shared by the demo, the benchmark and the API tests.
gpu_includes = include_directories('..', '../../../include')

gpu = declare_dependency(
  link_with: static_library('gpu',
    'check.cpp',
    'commands.cpp',
    'device.cpp',
    'generated_commands.cpp',
    'heaps.cpp',
    'instance.cpp',
    'matrices.cpp',
    'needs.cpp',
    'pipelines.cpp',
    'rays.cpp',
    'resources.cpp',
    'sparse.cpp',
    dependencies: vulkan_loader,
    include_directories: gpu_includes,
    override_options: 'optimization=0'),
  dependencies: [vulkan_loader, threads],
  include_directories: gpu_includes)
