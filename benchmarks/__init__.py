"""Measurements of speed and quality. Run `make bench`; the figures are in docs/benchmarks.md."""
