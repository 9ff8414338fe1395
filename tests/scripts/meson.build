foreach name : [
  'cts',
  'demo',
  'exports',
  'extensions',
  'hosts',
  'include_order',
  'install',
  'launcher',
  'repeatability',
  'transparency',
]
  test(name, python, args: ['-m', 'unittest', f'scripts.@name@_test'], env: python_environment, suite: 'scripts',
    timeout: 900)
endforeach
