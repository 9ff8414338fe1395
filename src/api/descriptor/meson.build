driver_sources += files(
  'descriptor_buffer.cpp',
  'descriptor_capture.cpp',
  'descriptor_pool.cpp',
  'descriptor_set.cpp',
  'descriptor_set_layout.cpp',
  'descriptor_template.cpp',
  'descriptors.cpp',
  'heap_binding.cpp',
  'heap_descriptors.cpp',
  'heap_mappings.cpp',
  'heap_state.cpp',
  'pipeline_layout.cpp',
)
