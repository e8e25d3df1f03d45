"""Making the manual: its reference pages, and its site."""
