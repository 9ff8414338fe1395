subdir('generated')

version_parts = meson.project_version().split('.')
configure_file(
  input: 'version.h.in',
  output: 'version.h',
  configuration: {'version': meson.project_version(), 'major': version_parts[0], 'minor': version_parts[1],
                  'patch': version_parts[2], 'vulkan_patch': vulkan_patch_version})

driver_sources += files(
  'commands.cpp',
  'entry_point.cpp',
  'extension_properties.cpp',
  'extension_set.cpp',
  'features.cpp',
  'limits.cpp',
  'proc_address.cpp',
  'properties.cpp',
  'property_query.cpp',
)
