rule predict_structure:
    """Predicting common structures."""
    input:
        sequences=analysis_files("consensus", "sequences"),
    output:
        structures="results/consensus/{analysis}/structures.dbn",
        stems="results/consensus/{analysis}/stems.tsv",
        family="results/consensus/{analysis}/family.sto",
        verdict="results/consensus/{analysis}/verdict.tsv",
    log:
        "logs/predict_structure/{analysis}.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(1000, per_thread=500),
        runtime=resources_for(10, folded_megabytes, 400),
    params:
        settings=analysis_settings("consensus", "sequences"),
        code=code("predict_structure.py"),
    script:
        "../scripts/predict_structure.py"


rule fold_hits:
    """Folding each query with its hits."""
    input:
        "results/homology/{query}.sto",
    output:
        structures="results/homology/consensus/{query}/structures.dbn",
        stems="results/homology/consensus/{query}/stems.tsv",
        family="results/homology/consensus/{query}/family.sto",
        verdict="results/homology/consensus/{query}/verdict.tsv",
    log:
        "logs/fold_hits/{query}.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(1000, per_thread=500),
        runtime=resources_for(20),
    params:
        code=code("fold_hits.py"),
    script:
        "../scripts/fold_hits.py"
