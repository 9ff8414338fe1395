driver_sources += files(
  'code_traits.cpp',
  'dispatch.cpp',
  'execution_width.cpp',
  'kernel.cpp',
  'local_ids.cpp',
  'waiting_workgroups.cpp',
  'workgroup.cpp',
  'workgroup_environment.cpp',
  'workgroup_routine.cpp',
)
