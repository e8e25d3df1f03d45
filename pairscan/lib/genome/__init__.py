"""Sequences, their prepared form, chunks and annotation."""
