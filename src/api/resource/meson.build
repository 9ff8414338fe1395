driver_sources += files(
  'buffer.cpp',
  'buffer_view.cpp',
  'framebuffer.cpp',
  'host_image_copy.cpp',
  'host_pages.cpp',
  'image.cpp',
  'image_memory.cpp',
  'image_view.cpp',
  'memory.cpp',
  'render_pass.cpp',
  'sampler.cpp',
  'ycbcr_conversion.cpp',
)
