driver_sources += files(
  'dispatch.cpp',
  'kernel.cpp',
  'local_ids.cpp',
  'workgroup_routine.cpp',
)
