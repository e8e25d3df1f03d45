# The human genome from UCSC, with HOCOMOCO's motifs:
#   snakemake --cores 32 --configfile config/examples/hg38.yaml

genome:
  assembly: ucsc:hg38
  contigs: primary  # without the alternate haplotypes, which repeat genes

scan:
  motifs:
    - https://hocomoco11.autosome.org/final_bundle/hocomoco11/core/HUMAN/mono/HOCOMOCOv11_core_pwm_HUMAN_mono.tar.gz
  pvalue: 1e-4

enrichment:
  promoters:
    anchors: genes
    upstream: 1000
    downstream: 200

homology:
  queries: [resources/demo/queries.dbn]
  mode: fast
