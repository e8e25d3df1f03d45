"""Aligning one structure to a sequence, pseudoknots included."""
