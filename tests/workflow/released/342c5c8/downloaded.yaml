# Every section that the demo lacks. The test puts its own server in the place of SERVER.
genome: {assembly: "ucsc:toy1", mirror: SERVER, chunk_size: 4000}
scan: {motifs: [SERVER/motifs.txt], ratio: 0.9, engine: aho-corasick}
enrichment:
  up: {anchors: genes, upstream: 150, downstream: 50}
hotspots: {window: 1000}
align:
  mine: {query: q.dbn, sequences: family.fa, suboptimal: 1}
compare:
  aligned: {structures: [family.dbn]}
  edited: {structures: [family.dbn], method: edit, costs: unit}
consensus:
  mine: {sequences: family.fa}
