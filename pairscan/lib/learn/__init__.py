"""Learning a motif from bound sequences."""
