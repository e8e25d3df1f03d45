rule predict_structure:
    """Predicting common structures."""
    input:
        sequences=analysis_files("consensus", "sequences"),
    output:
        structures="results/consensus/{analysis}/structures.dbn",
        stems="results/consensus/{analysis}/stems.tsv",
    log:
        "logs/predict_structure/{analysis}.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(1000, per_thread=250),
        runtime=resources_for(10, "sequences", 1000),
    params:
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
    log:
        "logs/fold_hits/{query}.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(1000, per_thread=250),
        runtime=resources_for(20),
    params:
        code=code("fold_hits.py"),
    script:
        "../scripts/fold_hits.py"
