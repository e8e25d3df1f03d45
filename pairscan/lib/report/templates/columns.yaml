# What each column means, by table. The report shows these, and a test holds them to the tables.
summary.tsv:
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
    valid_words: Words that reach the threshold.
    expected_sites: Sites that background sequence of the genome's size would have, on both strands.
    engine: How the motif was scanned. none means that no word reaches the threshold.
    exact: Whether valid_words was counted (true) or estimated (false).
    resolution: The step to which each column's scores are rounded in the P-value's calculation.
    sites: Sites found, on both strands.
motifs.tsv:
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
  advice: >-
    This is a list and not a test, so some genes are here by chance. sites.tsv, beside it, has each
    site and its score.
  columns:
    gene: The gene's name, or the place of an anchor that has none.
    chrom: The contig.
    position: The anchor's base, counted from 0 on the forward strand.
    strand: The direction in which the windows are read.
    sites: Sites that meet any of the requirements. Overlapping sites each count.
windows.tsv:
  advice: >-
    Judge by adjusted_pvalue, with 0.05 as the usual cut-off. pvalue alone is far too generous, since
    the window was chosen for being dense. With thousands of anchors, also ask for a fold of 1.5.
  columns:
    motif: *motif
    name: *name
    start: The window's first base, relative to the anchor (0) and in its direction.
    end: The base after the window's last.
    sites: Sites whose middle base is in the window. Overlapping sites count once.
    anchors: Anchors with at least one such site.
    expected: Sites that the background predicts in the window.
    fold: sites divided by expected.
    pvalue: The chance of so many anchors, copies left out, had the window been fixed in advance.
    adjusted_pvalue: The chance that any window of any motif does as well in a null draw.
    group: *group
    copies: Of those anchors, the near-identical copies of another. They do not count towards the P-values.
enrichment/pairs.tsv:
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
  advice: These are counts and no test. A motif with many sites in the genome has many that change.
  columns:
    motif: *motif
    name: *name
    lost: Alleles that lose a site.
    gained: Alleles that gain one.
    weaker: Alleles that lower a site's score, and leave it a site.
    stronger: Alleles that raise a site's score.
hotspots.tsv:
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
  advice: >-
    E 0.01 or less is a confident hit. Up to 1 is worth a look if pairs_kept is high and the changes
    are compensatory. At 10, expect about ten false hits for each query.
  columns:
    chrom: *chrom
    start: *start
    end: *end
    query: The query's name.
    score: Log-odds in bits, summed over alignments and corrected for composition.
    strand: The strand on which the RNA is transcribed.
    evalue: Chance hits at least this good that both strands of the whole genome would give.
    identity: The share of aligned bases that equal the query's. An N does not count.
    pairs_kept: The share of the query's pairs that the hit can still form.
    query_start: The first query position in the alignment, counted from 0.
    query_end: The position after the last one.
    truncated: Which end of the RNA is cut off by the end of its contig or by a gap, if any.
    beaten_by: Another query that fits this locus better, on the same strand.
    genes: The annotated genes that the hit overlaps, on either strand.
    round: The first round of the search that found the hit.
alignments.tsv:
  advice: A score above 0 fits the query better than random sequence. Close ranks mark a doubtful part.
  columns:
    target: The sequence's name.
    rank: 1 for the best alignment, then the next best.
    score: Log-odds of this one alignment, in bits.
    query_row: The query, with gaps.
    target_row: The target, with gaps.
    structure: The target's inferred structure, without gaps.
pairs.tsv:
  advice: Scores grow with length, so use distance to set pairs of different sizes side by side.
  columns:
    first: One structure.
    second: The other.
    value: A distance with method edit or level coarse; otherwise a score, of which more is closer.
    distance: How far the value falls short of a perfect match, for each base.
stems.tsv:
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
