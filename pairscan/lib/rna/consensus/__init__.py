"""The common structure of unaligned sequences, by the Carnac method."""
