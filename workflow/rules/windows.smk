rule find_windows:
    """Windows around the anchors in which a motif's sites are over-represented."""
    input:
        **GENOME,
        plans=rules.enumerate_cores.output.plans,
        anchors=anchor_file,
        genes=analysis_files("enrichment", "genes"),
    output:
        windows=report(
            "results/enrichment/{analysis}/windows.tsv",
            category="Windows",
            labels={"analysis": "{analysis}"},
        ),
        sites="results/enrichment/{analysis}/sites.tsv",
        findings="results/enrichment/{analysis}/findings.tsv",
        pairs="results/enrichment/{analysis}/pairs.tsv",
        profiles=f"{WORK}/profiles/{{analysis}}.pickle",
    log:
        "logs/find_windows/{analysis}.log",
    conda:
        ENV
    threads: MOST_THREADS
    resources:
        mem_mb=asks(2000, "plans", 5, for_each_thread=30),
        runtime=asks(20, "plans", 0.5),
    params:
        analysis=analysis_keys("enrichment", "upstream", "downstream", "strand", "copies", "seed"),
        code=code("find_windows.py"),
    script:
        "../scripts/find_windows.py"
