wayland_scanner = find_program('wayland-scanner')
xdg_shell = dependency('wayland-protocols').get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml'
xdg_shell_code = []
foreach kind, output : {'client-header': 'xdg-shell.h', 'public-code': 'xdg-shell.inc'}
  xdg_shell_code += custom_target(input: xdg_shell, output: output, command: [wayland_scanner, kind, '@INPUT@', '@OUTPUT@'])
endforeach

# Presenting runs no shader, so one tier will do.
test('wsi',
  executable('wsi_api_tests',
    'screen.cpp',
    'server.cpp',
    'swapchain_test.cpp',
    'wayland_test.cpp',
    'x11_test.cpp',
    xdg_shell_code,
    cpp_args: '-Wno-attributes',  # the generated code is C
    dependencies: [harness, dependency('libpng'), dependency('wayland-client'), dependency('x11-xcb'),
                   dependency('xcb-randr')],
    override_options: test_options),
  suite: ['api', 'auto'],
  timeout: 300)
