rule compare_structures:
    """Comparing structures."""
    input:
        structures=analysis_files("compare", "structures"),
        costs=analysis_files("compare", "costs", "ribosum", "unit"),
        constraints=analysis_files("compare", "constraints", "auto"),
    output:
        pairs="results/compare/{analysis}/pairs.tsv",
        alignments="results/compare/{analysis}/alignments.tsv",
        tree="results/compare/{analysis}/tree.nwk",
        heat_map=f"{WORK}/heat_maps/compare/{{analysis}}.json",
    log:
        "logs/compare_structures/{analysis}.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(2200),
        runtime=resources_for(30, ("structures", "structures"), 1000),
    params:
        settings=analysis_settings("compare", "structures", "constraints"),
        constraints=lambda wildcards: SETTINGS["compare"][wildcards.analysis].get("constraints"),
        where="setting `compare.{analysis}`",
        code=code("compare_structures.py", data=RNA_SCORES),
    script:
        "../scripts/compare_structures.py"


rule compare_hits:
    """Comparing each query's hits."""
    input:
        "results/homology/{query}.sto",
    output:
        pairs="results/homology/compare/{query}/pairs.tsv",
        alignments="results/homology/compare/{query}/alignments.tsv",
        tree="results/homology/compare/{query}/tree.nwk",
        heat_map=f"{WORK}/heat_maps/homology/compare/{{query}}.json",
    log:
        "logs/compare_hits/{query}.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(2200),
        runtime=resources_for(120),
    params:
        code=code("compare_hits.py", data=RNA_SCORES),
    script:
        "../scripts/compare_hits.py"
