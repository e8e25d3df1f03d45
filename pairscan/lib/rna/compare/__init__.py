"""Structures against each other: tree edit distance, tree alignment, sequence alignment."""
