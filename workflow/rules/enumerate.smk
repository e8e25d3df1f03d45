rule enumerate_cores:
    """Reading the motifs, setting thresholds and listing words."""
    input:
        **ANY_GENOME,
        motifs=files(*SETTINGS["scan"]["motifs"]),
        regions=REGIONS,
    output:
        plans=f"{WORK}/motifs.pickle",
        summary=report("results/motifs/summary.tsv", category="Motifs"),
    log:
        "logs/enumerate_cores.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(700, "motifs", 300),
        runtime=resources_for(5, "motifs", 1),
    params:
        settings=pick(
            SETTINGS["scan"], *THRESHOLD_KEYS, "overrides", "background", "count_limit", "engine"
        ),
        reading=motif_reading(),
        code=code("enumerate_cores.py"),
    script:
        "../scripts/enumerate_cores.py"


rule list_words:
    """Listing every valid word of a motif."""
    input:
        plans=rules.enumerate_cores.output.plans,
    output:
        "results/motifs/words/{motif}.tsv.gz",
    log:
        "logs/list_words/{motif}.log",
    conda:
        ENV
    resources:
        mem_mb=resources_for(1000),
        runtime=resources_for(60),
    params:
        max_sites=SETTINGS["scan"]["max_sites"],
        code=code("list_words.py"),
    script:
        "../scripts/list_words.py"
