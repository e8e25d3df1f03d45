"""Bringing inputs from a path or a URL."""
