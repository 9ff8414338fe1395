driver_sources += files(
  'surface.cpp',
  'surface_platforms.cpp',
  'swapchain.cpp',
)
