# Results must not depend on the compiler's choice of fused operations, hence -ffp-contract=off.
# GCC 12 can take a loop that it has itself rewritten for a null access, and then drops all calls of the function,
# hence -fno-delete-null-pointer-checks.
driver_args = ['-march=x86-64-v3', '-fno-delete-null-pointer-checks',
               '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math', '-fno-strict-aliasing',
               '-ffunction-sections', '-fdata-sections']
driver_dependencies = [threads, vulkan_headers, dependency('libxxhash').partial_dependency(compile_args: true)]
driver_sources = []

# Lowest layer first: a folder includes only the folders before it.
foreach folder : ['base', 'platform', 'runtime', 'observe', 'format', 'compiler', 'transfer', 'compute', 'rays', 'raster',
                  'exec', 'wsi', 'api', 'launcher']
  subdir(folder)
endforeach

driver_library = static_library('scoria_driver', driver_sources,
  cpp_args: driver_args,
  cpp_pch: '../tools/lib/pch/standard.h',
  include_directories: project_includes,
  dependencies: driver_dependencies,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true)

driver = declare_dependency(
  link_with: driver_library,
  include_directories: project_includes,
  dependencies: driver_dependencies)
