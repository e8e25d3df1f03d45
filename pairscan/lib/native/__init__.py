"""Compiled kernels, vector instructions and threads."""
