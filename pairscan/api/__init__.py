"""The public functions. Import them from `pairscan` itself.

A step imports its part of the library only when it runs, so that `--help` is quick.
"""
