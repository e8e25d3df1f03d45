HOMOLOGY = SETTINGS["homology"]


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


rule search_chunk:
    """Searching for homologs."""
    input:
        **GENOME,
        queries=f"{WORK}/queries.pickle",
        calibrations=rules.calibrate.output,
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
        parts=for_each_chunk(rules.search_chunk.output[0]),
    output:
        table=report("results/homology/hits.tsv", category="Homologs"),
        gff="results/homology/hits.gff3",
        alignments=f"{WORK}/alignments.pickle",
    log:
        "logs/select_hits.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(700, "parts", 10),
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
