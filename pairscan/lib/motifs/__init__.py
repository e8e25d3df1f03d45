"""Weight matrices: files, bounds, score distributions and valid words."""
