llvm_config = find_program('llvm-config-22', 'llvm-config-21', 'llvm-config-20', 'llvm-config-19', 'llvm-config',
  version: '>=19')
llvm_includes = run_command(llvm_config, '--includedir', check: true).stdout().strip()
llvm_libraries = run_command(llvm_config, '--link-static', '--libfiles', llvm_back_end, check: true).stdout().split()
jit_exports = meson.current_source_dir() / 'exports.map'

# LLVM is linked statically and hidden, because the host may hold another LLVM.
jit_module = shared_module('scoria_jit',
  files(
    '../bounds.cpp',
    'access.cpp',
    'arithmetic.cpp',
    'atomics.cpp',
    'compile.cpp',
    'conversions.cpp',
    'cross_lane.cpp',
    'lane_patterns.cpp',
    'link.cpp',
    'loads.cpp',
    'passes.cpp',
    'patterned_access.cpp',
    'simd.cpp',
    'stores.cpp',
    'translate.cpp',
    'transpose.cpp',
    'values.cpp',
    'variables.cpp',
    'windows.cpp',
    'writer.cpp',
  ),
  jit_target_sources,
  cpp_args: ['-isystem', llvm_includes],
  include_directories: project_includes,
  link_args: llvm_libraries + (get_option('b_lundef') ? ['-Wl,--no-undefined'] : []) + [
    '-Wl,--version-script=' + jit_exports,
    '-Wl,--gc-sections',
    '-Wl,--build-id',
    '-Wl,--strip-debug',  # Valgrind 3.19 gives up on the debug information in LLVM's archives
    '-Wl,--wrap=__cxa_atexit',
    '-Wl,-z,nodelete',
    '-lz',
    '-lzstd',
  ],
  link_depends: jit_exports,
  dependencies: threads,
  gnu_symbol_visibility: 'inlineshidden',
  # Nearly all its time is LLVM's, and the build is much quicker so.
  override_options: ['optimization=1'],
  install: true)

# The driver looks for its modules beside itself: a folder with a program or library that holds the driver needs a link.
link_module = [find_program('ln'), '-sfr', '@INPUT@', '@OUTPUT@']
