probe_shader = custom_target(input: 'doctor/probe.comp', output: 'probe_shader.h',
  command: [find_program('glslangValidator'), '--quiet', '-V', '--vn', 'kProbeShader', '-o', '@OUTPUT@', '@INPUT@'])

# Compiles the few driver sources it needs itself, as the driver's own objects require AVX2.
scoria_run = executable('scoria-run',
  probe_shader,
  files(
    'coverage_report.cpp',
    'doctor/doctor.cpp',
    'doctor/loader.cpp',
    'doctor/probe.cpp',
    'driver_selection.cpp',
    'main.cpp',
    'options.cpp',
    'profile_report.cpp',
    '../base/escape.cpp',
    '../base/log.cpp',
    '../base/settings.cpp',
    '../base/text.cpp',
    '../observe/checks/suppressions.cpp',
    '../observe/coverage_record.cpp',
    '../observe/profile_record.cpp',
    '../platform/os/base_hooks.cpp',
    '../platform/os/file.cpp',
    '../platform/os/folder.cpp',
    '../platform/os/group_signal_probe.cpp',
    '../platform/os/library.cpp',
    '../platform/os/process.cpp',
    '../platform/os/program.cpp',
  ),
  cpp_args: [
    '-DSCORIA_VERSION="@0@"'.format(meson.project_version()),
    '-DSCORIA_MANIFEST_FROM_BINDIR="../@0@/vulkan/icd.d/scoria_icd.@1@.json"'.format(
      get_option('datadir'), host_machine.cpu()),
  ],
  include_directories: project_includes,
  override_options: ['optimization=0'],
  install: true)
install_man('scoria-run.1')
