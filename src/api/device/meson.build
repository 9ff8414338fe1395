driver_sources += files(
  'allocator.cpp',
  'calibrated_timestamps.cpp',
  'debug_utils.cpp',
  'device.cpp',
  'device_fault.cpp',
  'format_properties.cpp',
  'instance.cpp',
  'messengers.cpp',
  'object.cpp',
  'physical_device.cpp',
  'private_data.cpp',
)
