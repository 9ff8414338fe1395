foreach name : [
  'action',
  'bench',
  'cts',
  'demo',
  'doctor',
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
  'packages',
  'repeatability',
  'serial_share',
  'transparency',
]
  test(name, python, args: ['-m', 'unittest', f'scripts.@name@_test'], env: python_environment, suite: 'scripts',
    timeout: 900)
endforeach
