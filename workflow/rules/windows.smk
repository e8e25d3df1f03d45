rule find_windows:
    """Finding windows in which sites are over-represented."""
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
        profiles=f"{WORK}/profiles/{{analysis}}.json",
    log:
        "logs/find_windows/{analysis}.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(2000, "plans", 5, per_thread=30),
        runtime=resources_for(20, "plans", 0.5),
    params:
        settings=analysis_settings("enrichment", "anchors", "genes"),
        code=code("find_windows.py"),
    script:
        "../scripts/find_windows.py"
