"""Windows in which sites are over-represented."""
