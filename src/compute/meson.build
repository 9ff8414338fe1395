driver_sources += files(
  'dispatch.cpp',
  'kernel.cpp',
  'local_ids.cpp',
  'waiting_workgroups.cpp',
  'workgroup.cpp',
  'workgroup_routine.cpp',
)
