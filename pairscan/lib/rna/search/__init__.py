"""Searching a genome for a structure's homologs."""
