driver_sources += files(
)
