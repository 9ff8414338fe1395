"""Writes what follows from the table of extensions and Khronos's registry, and checks it."""
