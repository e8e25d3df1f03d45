"""RNA structures: reading, aligning, searching for, comparing and predicting them."""
