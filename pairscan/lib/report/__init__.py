"""The report: one page, its plots, and the few lines that end a run."""
