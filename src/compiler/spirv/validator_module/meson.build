validator_exports = meson.current_source_dir() / 'exports.map'

validator_module = shared_module('scoria_validator', 'validate.cpp',
  include_directories: project_includes,
  dependencies: dependency('SPIRV-Tools'),
  link_args: ['-Wl,--version-script=' + validator_exports, '-Wl,--gc-sections', '-Wl,-z,nodelete'],
  link_depends: validator_exports,
  gnu_symbol_visibility: 'inlineshidden',
  install: true)
