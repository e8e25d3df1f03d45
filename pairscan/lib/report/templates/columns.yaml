# What each column means, by table. The report and docs/outputs.md are both made from this.
# In the report, P-values follow the `lead` columns, and those that are `pinned` stay in view.
summary.tsv:
  file: motifs/summary.tsv
  rows: One row for each motif. It is made without scanning.
  pinned: [pvalue]
  advice: >-
    Chance alone gives about expected_sites. If that is far more than you can use, choose a stricter
    threshold; P 1e-4 suits promoters and peaks, and 1e-6 a whole large genome.
  columns:
    motif: &motif The motif's identifier in its file.
    name: &name The factor's name.
    kind: pwm scores single bases; di-pwm scores neighbouring pairs of bases.
    length: Bases in a site.
    threshold: The lowest score of a site.
    pvalue: The chance that one window of background sequence, on one strand, is a site.
    valid_words: How many different words reach the threshold.
    expected_sites: Sites that background sequence of the genome's size would have, on both strands.
    engine: How the motif was scanned. none means that no word reaches the threshold.
    exact: Whether valid_words was counted (true) or estimated (false).
    resolution: The step to which each column's scores are rounded in the P-value's calculation.
  in_report:
    sites: Sites found, on both strands.
motifs.tsv:
  file: enrichment/NAME/motifs.tsv
  rows: One row for each motif, best first.
  lead: 2
  pinned: [adjusted_pvalue]
  advice: >-
    Judge by adjusted_pvalue, with 0.05 as the usual cut-off. Motifs of one group are too alike to
    tell apart. With thousands of regions, also ask that percentile be well above control_percentile.
  columns:
    motif: *motif
    name: *name
    pvalue: The P-value of the better kind of evidence, with no correction.
    adjusted_pvalue: The same, corrected for every motif, window and kind of evidence that was tried.
    evidence: The better kind, either strength over the whole region or position in one window.
    strength_pvalue: The chance that random regions of like length and GC content are as strong. nan with no controls.
    strength_adjusted_pvalue: The same, corrected for every motif.
    percentile: The tested regions' mean rank by strength among all regions, from 0 for the weakest to 100.
    control_percentile: The same for their controls, weighted to match them in length and GC content.
    window_start: The first base of the motif's best window, relative to the anchor.
    window_end: The base after its last.
    window_fold: The sites in that window, divided by those expected.
    window_pvalue: The window's pvalue in windows.tsv.
    window_adjusted_pvalue: Its adjusted_pvalue there.
    group: &group The best-ranked significant motif with a near-identical matrix, or the motif itself.
genes.tsv:
  file: targets/NAME/genes.tsv
  rows: One row for each gene start that has the required sites, in genome order.
  advice: >-
    This is a list and not a test, so some genes are here by chance. sites.tsv, beside it, has each
    site and its score.
  columns:
    gene: &gene The gene's name, or the place of an anchor that has none.
    chrom: The contig.
    position: The anchor's base, counted from 0 on the forward strand.
    strand: The direction in which the windows are read.
    sites: Sites that meet any of the requirements. Overlapping sites each count.
windows.tsv:
  file: enrichment/NAME/windows.tsv
  rows: Each motif's best window and its further significant ones, best first.
  lead: 4
  pinned: [adjusted_pvalue]
  advice: >-
    Judge by adjusted_pvalue, with 0.05 as the usual cut-off. pvalue alone is far too generous, since
    the window was chosen for being dense. With thousands of anchors, also ask for a fold of 1.5.
  columns:
    motif: *motif
    name: *name
    start: &window_start The window's first base, relative to the anchor (0) and in its direction.
    end: &window_end The base after the window's last.
    sites: &window_sites Sites whose middle base is in the window. Overlapping sites count once.
    anchors: &anchors Anchors with at least one such site.
    expected: &expected Sites that the background predicts in the window.
    fold: &fold sites divided by expected.
    pvalue: &window_pvalue The chance of so many anchors, copies left out, had the window been fixed in advance.
    adjusted_pvalue: &window_adjusted The chance that any window of any motif does as well in a random set of regions.
    group: *group
    copies: &copies Of those anchors, the near-identical copies of another. They do not count towards the P-values.
enrichment/pairs.tsv:
  file: enrichment/NAME/pairs.tsv
  rows: One row for each two findings.
  lead: 8
  motifs: [first, second]
  pinned: [adjusted_pvalue]
  advice: A pair with adjusted_pvalue below 0.05 shares anchors more often than GC content explains.
  columns:
    first: The first motif.
    first_name: Its factor.
    first_start: The start of its window.
    first_end: The end of its window.
    second: The second motif.
    second_name: Its factor.
    second_start: The start of its window.
    second_end: The end of its window.
    anchors: Anchors with a site in both windows, copies left out.
    expected: How many would have both by chance.
    same_site: Anchors left out because the two motifs' sites overlap there.
    pvalue: Fisher's exact test, within groups of like GC content.
    adjusted_pvalue: The same, times the number of pairs tested.
evaluation.tsv:
  file: learn/NAME/evaluation.tsv
  rows: One row for each model, scored on the sequences that were held out.
  motifs: [closest]
  pinned: [pvalue]
  advice: >-
    An auc of 0.5 is chance, and 1 is perfect. If the di-PWM is no better than the PWM, neighbouring
    bases add nothing that this much data can show.
  columns:
    model: The di-PWM, the plain PWM, or the start, which is your motif or else the most enriched word.
    length: Bases in a site.
    auc: The area under the ROC curve, which is the chance that a held-out bound sequence has a better best score than a control.
    pvalue: The chance of so large an area with no motif. Below 0.01, a motif counts as found.
    sequences: The bound sequences that were held out of the fit.
    controls: The controls that were held out.
    closest: The most similar of the scan's motifs.
    closest_name: Its factor.
    similarity: The correlation of the two motifs' base frequencies. From 0.75 they are near-identical.
effects.tsv:
  file: variants/NAME/effects.tsv.gz
  rows: One row for each allele and each motif that it affects, in the order of the VCF.
  pinned: [ref_pvalue, alt_pvalue]
  advice: >-
    Most variants change a site of some motif by chance. Look first at those with a small P-value for
    one allele and a far larger one for the other, and at factors that your cells have.
  columns:
    chrom: The contig, by the genome's name for it.
    pos: The variant's POS, counted from 1 as in the VCF.
    id: Its ID.
    ref: Its REF.
    alt: One of its ALT alleles.
    motif: *motif
    name: *name
    effect: lost or gained if only one allele has a site; weaker or stronger if both have.
    ref_score: The best score among the reference's windows that overlap the change, on either strand. -inf if it has none.
    alt_score: The same for the alternative allele.
    ref_pvalue: The chance that one window of background sequence reaches ref_score.
    alt_pvalue: The same for alt_score.
variants/summary.tsv:
  file: variants/NAME/summary.tsv
  rows: One row for each motif, the most affected first.
  advice: These are counts and no test. A motif with many sites in the genome has many that change.
  columns:
    motif: *motif
    name: *name
    lost: Alleles that lose a site.
    gained: Alleles that gain one.
    weaker: Alleles that lower a site's score, and leave it a site.
    stronger: Alleles that raise a site's score.
hotspots.tsv:
  file: hotspots/hotspots.tsv
  rows: One row for each significant cluster of sites, best first.
  pinned: [adjusted_pvalue]
  advice: >-
    Only clusters with adjusted_pvalue below 0.05 are listed. In a real genome many are tandem
    repeats that happen to hold the motif; look at the sequence before you call one regulatory.
  columns:
    chrom: &chrom The contig.
    start: &start The first base, counted from 0 on the forward strand.
    end: &end The base after the last.
    motif: *motif
    sites: Sites in the cluster. Overlapping sites count once.
    expected: Sites that the local composition predicts in one window.
    pvalue: The Poisson chance of so many further sites within a window of the first.
    adjusted_pvalue: The same, corrected for all windows and motifs.
    name: *name
hits.tsv:
  file: homology/hits.tsv
  rows: One row for each hit, best first.
  pinned: [evalue]
  advice: >-
    E 0.01 or less is a confident hit. Up to 1 is worth a look if pairs_kept is high and the changes
    are compensatory. At 10, expect about ten false hits for each query.
  columns:
    chrom: *chrom
    start: *start
    end: The base after the last. A hit across the origin of a circle ends past the contig's length.
    query: The query's name.
    score: Log-odds in bits, summed over alignments and corrected for composition.
    strand: The strand on which the RNA is transcribed.
    evalue: Chance hits at least this good that both strands of the whole genome would give.
    identity: The share of aligned bases that equal the query's. An N does not count.
    pairs_kept: The share of the query's pairs that the hit can still form. nan if the query has none.
    query_start: The first query position in the alignment, counted from 0.
    query_end: The position after the last one.
    truncated: Which end of the RNA a contig's end or a gap has cut off. It is no, 5', 3' or both.
    beaten_by: Another query that fits this locus better on the same strand, or a dot.
    genes: The annotated genes that the hit overlaps on either strand, or a dot.
    round: The first round of the search that found the hit.
alignments.tsv:
  file: align/NAME/alignments.tsv
  rows: One row for each alignment.
  advice: A score above 0 fits the query better than random sequence. Close ranks mark a doubtful part.
  columns:
    target: &target The sequence's name.
    rank: &rank 1 for the best alignment, then the next best.
    score: Log-odds of this one alignment, in bits.
    query_row: The query, with gaps.
    target_row: The target, with gaps.
    structure: The target's inferred structure, without gaps.
pairs.tsv:
  file: compare/NAME/pairs.tsv
  rows: One row for each two structures.
  advice: Scores grow with length, so use distance to set pairs of different sizes side by side.
  columns:
    first: One structure.
    second: The other.
    value: A distance with method edit or level coarse; otherwise a score, of which more is closer.
    distance: How far the value falls short of a perfect match, per base.
stems.tsv:
  file: consensus/NAME/stems.tsv
  rows: One row for each stem of each sequence.
  advice: An index of 1 means that all sequences agree. More changes are more evidence.
  columns:
    sequence: The sequence's name.
    start: The first base of the stem's 5' side, counted from 0.
    end: The base after the last of its 3' side.
    pairs: Pairs in the stem.
    energy: Its stacking energy, in kcal/mol.
    index: The share of all pairs of sequences that fold this stem together.
    changes: Changes of base that keep the pairing, summed over those pairs of sequences.
    kind: A proven stem is shared and shows changes. A lone or refolded one is only a prediction.

# The report does not show these tables.
sites.bed:
  file: scan/sites.bed.gz
  rows: One row for each site, in genome order, with no header. A palindrome has one row per strand.
  columns:
    chrom: *chrom
    start: *start
    end: *end
    motif: *motif
    score: &score The sum of the motif's weights over the site. It is at least the threshold, less 1e-9.
    strand: &strand The strand on which the site reads as the motif.
    pvalue: The chance that one window of background sequence, on one strand, scores as well.
words.tsv:
  file: motifs/words/MOTIF.tsv.gz
  rows: One row for each word that reaches the threshold. It is made only when you ask for the file.
  columns:
    word: The bases.
    score: Their score.
findings.tsv:
  file: enrichment/NAME/findings.tsv
  rows: The significant windows, with those of near-identical motifs folded into one row.
  columns:
    motif: *motif
    name: *name
    start: *window_start
    end: *window_end
    sites: *window_sites
    anchors: *anchors
    expected: *expected
    fold: *fold
    pvalue: *window_pvalue
    adjusted_pvalue: *window_adjusted
    relatives: The near-identical motifs that this row stands for, or a dot.
    copies: *copies
enrichment/sites.tsv:
  file: enrichment/NAME/sites.tsv
  rows: One row for each site of each significant window.
  columns:
    motif: *motif
    name: *name
    window_start: *window_start
    window_end: *window_end
    gene: *gene
    position: &position Where the site's middle base lies, relative to the anchor and in its direction.
    chrom: *chrom
    start: *start
    end: *end
    strand: *strand
    score: *score
    copy_of: If the anchor is a copy, the anchor that counts in its place. Otherwise a dot.
targets/sites.tsv:
  file: targets/NAME/sites.tsv
  rows: One row for each site that meets a requirement, of each gene that meets them all.
  columns:
    motif: *motif
    name: *name
    gene: *gene
    position: *position
    chrom: *chrom
    start: *start
    end: *end
    strand: *strand
    score: *score
align/pairs.tsv:
  file: align/NAME/pairs.tsv
  rows: One row for each pair that an alignment gives the target. A base may be in several.
  columns:
    target: *target
    rank: *rank
    first: The pair's 5' base in the target, counted from 1 as in CT files.
    second: Its 3' base.
    family: Its Leontis-Westhof family, such as tSH, or a dot if the query gives none.
    bases: The target's two bases.
    query_first: The 5' base of the query's pair, counted from 1.
    query_second: Its 3' base.
    query_bases: The query's two bases.
    discrepancy: How far the two pairs differ in shape, by the table under isostericity. nan with no table.
costs.tsv:
  file: fit/NAME/costs.tsv
  rows: One row for each cost.
  columns:
    name: The cost, as a score file names it.
    default: Its default value.
    fitted: Its value for your alignments.
compare/alignments.tsv:
  file: compare/NAME/alignments.tsv
  rows: One row for each two structures whose alignment is kept.
  columns:
    first: One structure.
    second: The other.
    value: As in pairs.tsv.
    first_start: The first aligned base of the first structure, counted from 0.
    first_end: The base after its last.
    first_row: Its bases with gaps, or its stems and loops at the coarse level.
    first_structure: Its dot-bracket, with gaps.
    second_start: The first aligned base of the second structure.
    second_end: The base after its last.
    second_row: Its bases with gaps.
    second_structure: Its dot-bracket, with gaps.
verdict.tsv:
  file: consensus/NAME/verdict.tsv
  rows: One row.
  columns:
    verdict: shared if pvalue is at most 0.05, unproven if not, and untested with no shuffles.
    pvalue: The chance that relatives with no common structure have as many proven pairs.
    proven_pairs: The proven pairs of all the different sequences together.
    shuffled_pairs: Their mean number in a shuffle.
    shuffles: How many shuffles were folded.
