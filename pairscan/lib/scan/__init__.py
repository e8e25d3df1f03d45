"""Finding the sites of motifs, and writing them as an indexed BED."""
