foreach name : ['vkd3d', 'vulkan_tools', 'zink']
  test(name, python, args: ['-m', 'unittest', f'clients.@name@_test'], env: python_environment, suite: 'clients',
    timeout: 900)
endforeach

# These need large packages, which tools/test --clients installs.
foreach name : ['chromium', 'ffmpeg', 'gfxreconstruct', 'ggml', 'llama', 'webgpu']
  test(name, python, args: ['-m', 'unittest', f'clients.@name@_test'], env: python_environment, suite: 'large_clients',
    timeout: 900)
endforeach
add_test_setup('usual', exclude_suites: 'large_clients', is_default: true)
