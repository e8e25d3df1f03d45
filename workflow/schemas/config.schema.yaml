# JSON Schema, with three keywords of our own:
#   expects  finishes the sentence "Give ..." in an error message
#   source   marks a path or URL
#   words    lists keywords, which may be typed in any case
# A section takes only the keys that it lists. config/README.md explains each.
$schema: https://json-schema.org/draft/2020-12/schema
type: object

$defs:
  file: &file {type: string, minLength: 1, source: true, expects: a path or URL}
  files: &files
    type: array
    minItems: 1
    items: *file
    expects: a list of files, folders, globs, archives or URLs
  ratio: &ratio {type: number, minimum: 0, maximum: 1, expects: a number from 0 to 1}
  pvalue: &pvalue
    {type: number, exclusiveMinimum: 0, maximum: 1, expects: a number above 0 and up to 1}
  score: &score {type: number, expects: a number}
  side: &side
    {type: integer, minimum: 0, maximum: 100000, expects: "a whole number of bases, up to 100000"}
  name: &name
    pattern: ^\w[\w.-]{0,99}$
    expects: "a name made of letters, digits, '_', '-' and '.'"
  seed: &seed {type: integer, minimum: 0, default: 1, expects: "a whole number, 0 or more"}

properties:
  genome:
    type: object
    properties:
      assembly:
        type: string
        pattern: ^((ucsc|UCSC):\w[\w.]*|(ensembl|Ensembl):\w+/\w[\w.-]*/[0-9]+|(ncbi|NCBI):GC[AF]_[0-9]{9}\.[0-9]+)$
        expects: a name like `ucsc:hg38`, `ensembl:homo_sapiens/GRCh38/112` or `ncbi:GCF_000005845.2`
      mirror: {type: string, pattern: "^(https?|ftp)://", expects: a URL}
      fasta: *file
      annotation: *file
      aliases: *file
      checksum:
        type: string
        pattern: ^((md5|MD5):[0-9a-fA-F]{32}|(sha256|SHA256):[0-9a-fA-F]{64})$
        expects: "`md5:` and 32 hex digits, or `sha256:` and 64"
      chunk_size:
        {type: integer, minimum: 1, default: 100000000, expects: a positive whole number of bases}
      soft_masked:
        {enum: &masking [scan, skip], words: *masking, default: scan, expects: "`scan` or `skip`"}

  scan:
    type: object
    required: [motifs]
    properties:
      motifs: *files
      ratio: *ratio
      pvalue: *pvalue
      score: *score
      overrides:
        type: object
        default: {}
        additionalProperties:
          type: object
          minProperties: 1
          expects: "one threshold, such as {pvalue: 1e-6}"
          properties: {ratio: *ratio, pvalue: *pvalue, score: *score}
      background:
        type: [string, array]
        pattern: ^(uniform|genome)$
        words: [uniform, genome]
        minItems: 4
        maxItems: 4
        items: {type: number, exclusiveMinimum: 0, expects: frequencies above 0}
        default: uniform
        expects: "`uniform`, `genome`, or the frequencies of A, C, G and T"
      count_limit: {type: integer, minimum: 0, default: 1000000, expects: "a whole number, 0 or more"}
      max_sites: {type: integer, minimum: 1, default: 2000000000, expects: a positive whole number}
      engine:
        enum: &engines [auto, aho-corasick, window]
        words: *engines
        default: auto
        expects: "`auto`, `aho-corasick` or `window`"
      matrix_values:
        enum: &values [auto, counts, frequencies, weights]
        words: *values
        default: auto
        expects: "`auto`, `counts`, `frequencies` or `weights`"
      matrix_positions:
        enum: &axes [auto, rows, columns]
        words: *axes
        default: auto
        expects: "`auto`, `rows` or `columns`"

  enrichment:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      expects: "a named analysis, such as `promoters: {anchors: genes}`"
      properties:
        anchors:
          <<: *file
          words: [genes]
          default: genes
          expects: "`genes`, or the path or URL of a BED or narrowPeak file"
        genes: *file
        upstream: {<<: *side, default: 500}
        downstream: {<<: *side, default: 500}
        strand:
          {enum: &strands [both, sense], words: *strands, default: both, expects: "`both` or `sense`"}
        copies:
          {enum: &countings [once, each], words: *countings, default: once, expects: "`once` or `each`"}
        seed: *seed

  hotspots:
    type: object
    properties:
      window:
        {type: integer, minimum: 10, maximum: 100000, default: 500, expects: a whole number from 10 to 100000}

  homology:
    type: object
    required: [queries]
    properties:
      queries: *files
      evalue:
        {type: number, exclusiveMinimum: 0, maximum: 10, default: 0.01, expects: a number above 0 and up to 10}
      mode:
        {enum: &modes [sensitive, fast], words: *modes, default: sensitive, expects: "`sensitive` or `fast`"}
      pseudoknots: {type: boolean, default: true, expects: "`true` or `false`"}
      compare: &switch {type: boolean, default: false, expects: "`true` or `false`"}
      consensus: *switch
      member: &member {type: string, minLength: 1, expects: the name of a row of the alignment}
      scores: *file
      isostericity: *file
      seed: *seed

  align:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      expects: "a named analysis, such as `mine: {query: trna.dbn, sequences: candidates.fa}`"
      required: [query, sequences]
      properties:
        query: *file
        sequences: *file
        suboptimal:
          {type: integer, minimum: 0, maximum: 1000, default: 0, expects: a whole number from 0 to 1000}
        band:
          type: [string, integer]
          pattern: ^(auto|exact)$
          words: [auto, exact]
          minimum: 1
          default: auto
          expects: "`auto`, `exact`, or a positive number of bases"
        centroid: *switch
        anchor_length: {type: integer, minimum: 0, default: 0, expects: "a whole number, or 0 for none"}
        member: *member
        scores: *file
        isostericity: *file

  compare:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      expects: "a named analysis, such as `mine: {structures: [a.dbn]}`"
      required: [structures]
      properties:
        structures: *files
        method:
          enum: &methods [align, local, edit, sequence]
          words: *methods
          default: align
          expects: "`align`, `local`, `edit` or `sequence`"
        costs:
          <<: *file
          words: [ribosum, unit]
          default: ribosum
          expects: "`ribosum`, `unit`, or the path or URL of a file of scores"
        level:
          {enum: &levels [bases, coarse], words: *levels, default: bases, expects: "`bases` or `coarse`"}
        small_in_large: *switch
        constraints: *file
        alignments:
          {enum: &kept [auto, all, nearest], words: *kept, default: auto, expects: "`auto`, `all` or `nearest`"}

  consensus:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      expects: "a named analysis, such as `mine: {sequences: family.fa}`"
      required: [sequences]
      properties:
        sequences: *file
