driver_sources += files(
  'astc.cpp',
  'astc_sequence.cpp',
  'bc1_to_bc5.cpp',
  'bc6h.cpp',
  'bc7.cpp',
  'block_decoder.cpp',
  'etc2.cpp',
  'features.cpp',
  'format.cpp',
  'image.cpp',
  'sparse.cpp',
  'surface_bytes.cpp',
)
