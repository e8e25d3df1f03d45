"""The formats of motif files, one to a module."""
