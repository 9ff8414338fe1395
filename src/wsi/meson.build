driver_sources += files(
  'damage.cpp',
  'frame_pacer.cpp',
  'headless_window.cpp',
  'library.cpp',
  'present_queue.cpp',
  'server_picture.cpp',
  'wayland_client.cpp',
  'wayland_window.cpp',
  'window_claim.cpp',
  'xcb_client.cpp',
  'xcb_presenter.cpp',
  'xcb_refresh_rate.cpp',
  'xcb_window.cpp',
)

# Only their headers: the driver must load where no window system is installed.
foreach name : ['wayland-client', 'x11', 'xcb', 'xcb-randr', 'xcb-shm']
  driver_dependencies += dependency(name).partial_dependency(compile_args: true)
endforeach
