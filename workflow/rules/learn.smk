rule learn_motif:
    """Learning a motif."""
    input:
        unpack(genome_if_needed),
        sequences=analysis_files("learn", "sequences"),
        anchors=analysis_files("learn", "anchors"),
        controls=analysis_files("learn", "controls", *CONTROL_WORDS),
        start=analysis_files("learn", "start"),
        known=known_motifs(),
    output:
        motif="results/learn/{analysis}/motif.dpwm",
        evaluation=report(
            "results/learn/{analysis}/evaluation.tsv",
            category="Learned motifs",
            labels={"analysis": "{analysis}"},
        ),
    log:
        "logs/learn_motif/{analysis}.log",
    conda:
        ENV
    threads: 2
    resources:
        mem_mb=resources_for(1000, region_megabases(learn_keys), 15),
        runtime=resources_for(20, region_megabases(learn_keys), 0.1),
    params:
        settings=analysis_settings("learn", "sequences", "anchors", "controls", "start"),
        controls=lambda wildcards: learn_keys(wildcards)["controls"],
        reading=motif_reading(),
        code=code("learn_motif.py"),
    script:
        "../scripts/learn_motif.py"
