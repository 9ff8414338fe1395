"""Runs the Khronos conformance test suite, and compares its results with our expectations."""
