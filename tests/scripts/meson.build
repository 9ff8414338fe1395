python = find_program('python3')

foreach name : [
  'cts',
  'include_order',
]
  test(name, python, args: files(name + '_test.py'), env: {'SCORIA_BUILD': meson.project_build_root()}, suite: 'scripts',
    timeout: 300)
endforeach
