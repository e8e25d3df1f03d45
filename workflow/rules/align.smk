rule align_sequences:
    """Aligning sequences to a structure."""
    input:
        query=analysis_files("align", "query"),
        family=analysis_files("align", "family"),
        sequences=analysis_files("align", "sequences"),
        scores=analysis_files("align", "scores"),
        isostericity=analysis_files("align", "isostericity"),
        constraints=analysis_files("align", "constraints"),
    output:
        table="results/align/{analysis}/alignments.tsv",
        pairs="results/align/{analysis}/pairs.tsv",
    log:
        "logs/align_sequences/{analysis}.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(2500),
        runtime=resources_for(10, "sequences", 120),
    params:
        settings=analysis_settings(
            "align", "query", "family", "sequences", "scores", "isostericity", "constraints"
        ),
        code=code("align_sequences.py", data=RNA_SCORES),
    script:
        "../scripts/align_sequences.py"


rule fit_costs:
    """Fitting costs to alignments."""
    input:
        alignments=analysis_files("fit", "alignments"),
    output:
        scores="results/fit/{analysis}/scores.txt",
        costs="results/fit/{analysis}/costs.tsv",
    log:
        "logs/fit_costs/{analysis}.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(1000, "alignments", 50),
        runtime=resources_for(20, "alignments", 30),
    params:
        settings=analysis_settings("fit", "alignments"),
        code=code("fit_costs.py", data=RNA_SCORES),
    script:
        "../scripts/fit_costs.py"
