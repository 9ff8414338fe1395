"""Runs the benchmark's workloads on Scoria and its peers, and compares them."""
