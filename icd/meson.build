exports_map = files('exports.map')

# link_whole: nothing refers to the files of api/, which only list their entry points in a section.
# nodelete: the code must stay mapped for threads and thread-local destructors that outlive the last instance.
icd_library = shared_library('vulkan_scoria', 'loader_interface.cpp',
  link_whole: driver_library,
  link_args: ['-Wl,--version-script=' + meson.current_source_dir() / 'exports.map', '-Wl,--gc-sections',
              '-Wl,-z,nodelete', '-Wl,--build-id'],
  link_depends: exports_map,
  include_directories: project_includes,
  dependencies: driver_dependencies,
  gnu_symbol_visibility: 'inlineshidden',
  install_rpath: '$ORIGIN/scoria',
  install: true)

icd_manifest = configure_file(
  input: 'scoria_icd.json.in',
  output: 'scoria_icd.json',
  configuration: {'library_path': icd_library.full_path(), 'vulkan_patch': vulkan_patch_version})

icd_jit_module = custom_target(
  input: jit_module, output: 'libscoria_jit.so', command: link_module, build_by_default: true)
icd_validator_module = custom_target(
  input: validator_module, output: 'libscoria_validator.so', command: link_module, build_by_default: true)

# Relative to the manifest, so that an installation can be moved.
manifest_folder = get_option('datadir') / 'vulkan/icd.d'
library_folder = run_command('realpath', '-ms', '--relative-to', get_option('prefix') / manifest_folder,
  get_option('prefix') / get_option('libdir'), check: true).stdout().strip()
configure_file(
  input: 'scoria_icd.json.in',
  output: 'scoria_icd.@0@.json'.format(host_machine.cpu()),
  configuration: {'library_path': library_folder / 'libvulkan_scoria.so', 'vulkan_patch': vulkan_patch_version},
  install_dir: manifest_folder)

notices = custom_target(
  input: '../LICENSE',
  output: 'copyright',
  command: [find_program('notices.sh'), '@INPUT@', 'llvm-' + llvm_config.version().split('.')[0],
            'libtbb12', 'libxxhash-dev', 'spirv-tools'],
  capture: true,
  install: true,
  install_dir: get_option('datadir') / 'doc/scoria')
