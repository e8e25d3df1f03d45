HOMOLOGY = SETTINGS["homology"]
ANNOTATION = listed(GENOME_FILES.get("annotation", []))


# Files of the first round have no mark, and those of the second have ".round2".
wildcard_constraints:
    round=r"(\.round\d+)?",


checkpoint prepare_queries:
    """Reading the RNA queries."""
    input:
        queries=files(*HOMOLOGY.get("queries", [])),
        families=files(*HOMOLOGY.get("families", [])),
        scores=files(HOMOLOGY.get("scores")),
        isostericity=files(HOMOLOGY.get("isostericity")),
    output:
        queries=f"{WORK}/queries.pickle",
        names=f"{WORK}/queries.txt",
    log:
        "logs/prepare_queries.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(1000, "families", 60),
        runtime=resources_for(120, "queries", 200),
    params:
        settings=pick(HOMOLOGY, "member", "pseudoknots", "skip_unreadable"),
        code=code("prepare_queries.py", data=RNA_SCORES),
    script:
        "../scripts/prepare_queries.py"


rule calibrate:
    """Calibrating E-values on random sequence."""
    input:
        **GENOME,
        queries=QUERIES,
    output:
        f"{WORK}/calibrations{{round}}.pickle",
    log:
        "logs/calibrate{round}.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(600, "queries", 4, per_thread=100),
        runtime=resources_for(10, "queries", 15),
    params:
        settings=pick(HOMOLOGY, "mode", "seed"),
        code=code("calibrate.py"),
    script:
        "../scripts/calibrate.py"


rule find_circles:
    """Finding the circular contigs."""
    input:
        **GENOME,
        # An annotation that is asked for again on each run must not rerun the search.
        annotation=[file for file in ANNOTATION if may_declare_circles(file)],
    output:
        f"{WORK}/circles.pickle",
    log:
        "logs/find_circles.log",
    localrule: True
    conda:
        ENV
    params:
        named=SETTINGS["genome"].get("circular"),
        code=code("find_circles.py"),
    script:
        "../scripts/find_circles.py"


rule search_chunk:
    """Searching for homologs."""
    input:
        **GENOME,
        queries=QUERIES,
        calibrations=rules.calibrate.output,
        circles=rules.find_circles.output,
    output:
        CHUNK_HITS,
    log:
        "logs/search_chunk{round}/{chunk}.log",
    conda:
        ENV
    threads: chunk_threads()
    resources:
        mem_mb=resources_for(800, "queries", 4, per_thread=60),
        runtime=resources_for(10, ("chunk", "queries"), 3),
    params:
        code=code("search_chunk.py"),
    script:
        "../scripts/search_chunk.py"


rule learn_from_hits:
    """Building profiles from the hits so far."""
    input:
        **files_of_round(lambda wildcards: round_of(wildcards) - 1),
        circles=rules.find_circles.output,
    output:
        queries=QUERIES,
        hits=EARLIER_HITS,
    log:
        "logs/learn_from_hits{round}.log",
    wildcard_constraints:
        round=r"\.round\d+",
    conda:
        ENV
    resources:
        mem_mb=resources_for(1000, "parts", 10),
        runtime=resources_for(20, "parts", 0.1),
    params:
        finished=lambda wildcards: round_of(wildcards) - 1,
        code=code("learn_from_hits.py"),
    script:
        "../scripts/learn_from_hits.py"


rule select_hits:
    """Keeping the best hit of each locus."""
    input:
        **files_of_round(lambda _: HOMOLOGY["rounds"]),
        **GENOME,
        queries=f"{WORK}/queries.pickle",
        circles=rules.find_circles.output,
        annotation=ANNOTATION,
    output:
        table=report("results/homology/hits.tsv", category="Homologs"),
        gff="results/homology/hits.gff3",
        fasta="results/homology/hits.fa",
        alignments=f"{WORK}/alignments.pickle",
    log:
        "logs/select_hits.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(700 + 1300 * bool(ANNOTATION), "parts", 10),
        runtime=resources_for(10, "parts", 0.1),
    params:
        evalue=HOMOLOGY["evalue"],
        rounds=HOMOLOGY["rounds"],
        code=code("select_hits.py"),
    script:
        "../scripts/select_hits.py"


rule align_hits:
    """Writing each query's alignment."""
    input:
        rules.select_hits.output.alignments,
    output:
        "results/homology/{query}.sto",
    log:
        "logs/align_hits/{query}.log",
    localrule: True
    conda:
        ENV
    params:
        code=code("align_hits.py"),
    script:
        "../scripts/align_hits.py"


rule align_all_hits:
    """Writing each query's alignment.

    With many queries, one job writes the files that `align_hits` would take a job each for.
    """
    input:
        alignments=rules.select_hits.output.alignments,
        table=rules.select_hits.output.table,
    output:
        f"{WORK}/aligned.txt",
    log:
        "logs/align_all_hits.log",
    localrule: True
    conda:
        ENV
    params:
        code=code("align_all_hits.py"),
    script:
        "../scripts/align_all_hits.py"
