driver_sources += files(
  'headless_window.cpp',
  'library.cpp',
  'present_queue.cpp',
  'shared_picture.cpp',
  'wayland_client.cpp',
  'wayland_window.cpp',
  'window_claim.cpp',
  'xcb_window.cpp',
)

# Only their headers: the driver must load where no window system is installed.
foreach name : ['wayland-client', 'x11', 'xcb', 'xcb-shm']
  driver_dependencies += dependency(name).partial_dependency(compile_args: true)
endforeach
