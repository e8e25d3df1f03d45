"""The files that hold RNA sequences, structures and alignments."""
