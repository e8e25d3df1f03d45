"""The `pairscan` command."""
