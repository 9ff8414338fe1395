project('scoria', 'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['cpp_std=c++20', 'optimization=2', 'debug=false', 'warning_level=2'])

cpp = meson.get_compiler('cpp')

# Vulkan structures are written with designated initialisers that leave most members zero.
add_project_arguments(
  '-Wno-missing-field-initializers',
  cpp.get_supported_arguments('-Wno-missing-designated-field-initializers', '-Wno-psabi'),
  language: 'cpp')

if get_option('assertions')
  add_project_arguments('-DSCORIA_ASSERTIONS', language: 'cpp')
endif

project_includes = include_directories('src', 'include')
threads = dependency('threads')
vulkan_loader = dependency('vulkan')
vulkan_headers = vulkan_loader.partial_dependency(compile_args: true, includes: true)

subdir('src')
subdir('icd')
subdir('shaders')
subdir('tools')
subdir('tests')

# All that is installed.
alias_target('driver', icd_library, icd_jit_module, icd_validator_module, notices, scoria_run)
