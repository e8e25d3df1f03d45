HOMOLOGY = SETTINGS["homology"]
ANNOTATION = listed(GENOME_FILES.get("annotation", []))


checkpoint prepare_queries:
    """Reading the RNA queries."""
    input:
        queries=files(*HOMOLOGY["queries"]),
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
        mem_mb=resources_for(1000),
        runtime=resources_for(10, "queries", 200),
    params:
        settings=pick(HOMOLOGY, "member", "pseudoknots", "skip_unreadable"),
        code=code("prepare_queries.py", data=RNA_SCORES),
    script:
        "../scripts/prepare_queries.py"


rule calibrate:
    """Calibrating E-values on random sequence."""
    input:
        **GENOME,
        queries=f"{WORK}/queries.pickle",
    output:
        f"{WORK}/calibrations.pickle",
    log:
        "logs/calibrate.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(600, per_thread=100),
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
        queries=f"{WORK}/queries.pickle",
        calibrations=rules.calibrate.output,
        circles=rules.find_circles.output,
    output:
        f"{WORK}/hits/{{chunk}}.pickle",
    log:
        "logs/search_chunk/{chunk}.log",
    conda:
        ENV
    threads: chunk_threads
    resources:
        mem_mb=resources_for(800, per_thread=60),
        runtime=resources_for(10, ("chunk", "queries"), 3),
    params:
        code=code("search_chunk.py"),
    script:
        "../scripts/search_chunk.py"


rule select_hits:
    """Keeping the best hit of each locus."""
    input:
        **GENOME,
        queries=f"{WORK}/queries.pickle",
        circles=rules.find_circles.output,
        annotation=ANNOTATION,
        parts=for_each_chunk(rules.search_chunk.output[0]),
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
