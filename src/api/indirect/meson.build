driver_sources += files(
  'decoder.cpp',
  'execution_set.cpp',
  'generated_commands.cpp',
  'indirect_copies.cpp',
  'indirect_layout.cpp',
  'sequence_recorder.cpp',
)
