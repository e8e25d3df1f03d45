"""The keys that a config, a function and a command share: their defaults, checks and names."""
