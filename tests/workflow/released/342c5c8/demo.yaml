# The demo: the Arabidopsis chloroplast, searched with signals of its bacterial relatives.
# config/README.md explains every key. A step runs if its section is present.

genome:
  fasta: resources/demo/NC_000932.gb.gz       # FASTA or GenBank; a path or a URL
  annotation: resources/demo/NC_000932.gb.gz  # GTF, GFF3, BED or GenBank

scan:
  motifs: [resources/demo/motifs.txt]         # a PWM and a di-PWM, counted in E. coli
  pvalue: 1e-5                                # or `ratio`, or `score`
  overrides:
    SD: {pvalue: 2e-3}                        # a short motif needs a looser threshold
  background: genome

enrichment:
  gene_starts:
    anchors: genes
    upstream: 200
    downstream: 200
    strand: sense

homology:
  queries: [resources/demo/queries.dbn]       # E. coli's tRNA-Phe and 5S rRNA
  evalue: 0.01
  # compare: true                             # how each query's hits relate
  # consensus: true                           # and the structure that they share
