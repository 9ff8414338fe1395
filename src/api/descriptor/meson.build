driver_sources += files(
  'descriptor_buffer.cpp',
  'descriptor_pool.cpp',
  'descriptor_set.cpp',
  'descriptor_set_layout.cpp',
  'descriptor_template.cpp',
  'descriptors.cpp',
  'pipeline_layout.cpp',
)
