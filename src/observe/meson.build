driver_sources += files(
  'block_table.cpp',
  'instrumentation.cpp',
  'label_stack.cpp',
  'loss_report.cpp',
  'profile.cpp',
  'profile_record.cpp',
  'query_tracker.cpp',
  'query_set.cpp',
  'trace.cpp',
  'trace_file.cpp',
  'worker_trace.cpp',
)
