catch2 = dependency('catch2')
test_includes = include_directories('.')
# Test code is large and runs briefly, so optimising it only slows the build.
test_options = ['optimization=0']

test_main = static_library('test_main', 'test_main.cpp',
  dependencies: catch2,
  include_directories: test_includes,
  override_options: test_options)

# GLSL and SPIR-V assembly written inside tests. A shared library, so that glslang is linked once.
glslang = [dependency('spirv'), cpp.find_library('glslang-default-resource-limits')]
test_shaders = declare_dependency(
  link_with: shared_library('test_shaders', 'api/harness/shaders.cpp',
    dependencies: [glslang, vulkan_headers, threads],
    cpp_args: '-fno-sanitize=vptr',  # glslang has no run-time type information
    include_directories: [test_includes, gpu_includes],
    override_options: test_options),
  include_directories: gpu_includes)

python = find_program('python3')
python_environment = {
  'PYTHONDONTWRITEBYTECODE': '1',
  'PYTHONPATH': meson.project_source_root() / 'tools' + ':' + meson.current_source_dir(),
  'SCORIA_BUILD': meson.project_build_root(),
}

subdir('unit')
subdir('api')

# Declared here, as these programs look for the compiled shaders beside their own folder.
fuzz_targets = declare_dependency(
  link_with: static_library('fuzz_targets', 'fuzz/targets.cpp', 'fuzz/fuzzer.cpp',
    dependencies: scene,
    include_directories: test_includes,
    override_options: test_options),
  dependencies: scene)
test('fuzz replay',
  executable('fuzz_replay', 'fuzz/replay_test.cpp', dependencies: [harness, fuzz_targets], override_options: test_options),
  suite: ['api', 'auto'],
  timeout: 600)
if '-fsanitize=fuzzer-no-link' in get_option('cpp_args')
  executable('fuzzer', dependencies: fuzz_targets, link_args: ['-fsanitize=fuzzer', '-Wl,-u,LLVMFuzzerTestOneInput'])
endif

subdir('scripts')
subdir('clients')
