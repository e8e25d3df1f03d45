"""Measurements of pairscan beside its peers. Run one with `python -m benchmarks.NAME`."""
