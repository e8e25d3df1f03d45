rule align_sequences:
    """Aligning sequences to a structure."""
    input:
        query=analysis_files("align", "query"),
        family=analysis_files("align", "family"),
        sequences=analysis_files("align", "sequences"),
        scores=analysis_files("align", "scores"),
        isostericity=analysis_files("align", "isostericity"),
    output:
        table="results/align/{analysis}/alignments.tsv",
    log:
        "logs/align_sequences/{analysis}.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(2500),
        runtime=resources_for(10, "sequences", 120),
    params:
        settings=analysis_keys("align", "band", "anchor_length", "suboptimal", "centroid", "member"),
        code=code("align_sequences.py", data=RNA_SCORES),
    script:
        "../scripts/align_sequences.py"
