driver_sources += files(
  'bands.cpp',
  'blit.cpp',
  'blit_kernel.cpp',
  'buffer_ops.cpp',
  'decoded_pages.cpp',
  'image_copy.cpp',
  'kernel.cpp',
  'resolve.cpp',
  'surface_ops.cpp',
)
