foreach name : [
  'bench',
  'cts',
  'demo',
  'entry_points',
  'entry_points_called',
  'exports',
  'extensions',
  'generator',
  'hosts',
  'include_order',
  'install',
  'launcher',
  'other_driver',
  'repeatability',
  'serial_share',
  'transparency',
]
  test(name, python, args: ['-m', 'unittest', f'scripts.@name@_test'], env: python_environment, suite: 'scripts',
    timeout: 900)
endforeach
