"""Opening users' files, and writing our own whole."""
