rule scan_anchors:
    """Scanning the regions that gene lists share."""
    input:
        **ANY_GENOME,
        plans=rules.enumerate_cores.output.plans,
        anchors=lambda wildcards: anchor_files(shared_keys(wildcards)["anchors"]),
    output:
        f"{WORK}/regions/{{regions}}.pickle",
    log:
        "logs/scan_anchors/{regions}.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(2000, region_megabases(shared_keys), 3, per_thread=30),
        runtime=resources_for(20, region_megabases(shared_keys), 0.05),
    params:
        settings=lambda wildcards: pick(shared_keys(wildcards), *REGION_KEYS[1:]),
        code=code("scan_anchors.py"),
    script:
        "../scripts/scan_anchors.py"


rule find_windows:
    """Finding the motifs that are over-represented, and their windows."""
    input:
        **ANY_GENOME,
        plans=rules.enumerate_cores.output.plans,
        anchors=analysis_anchors("enrichment"),
        sequences=analysis_files("enrichment", "sequences"),
        genes=analysis_files("enrichment", "genes"),
        controls=analysis_files("enrichment", "controls", *CONTROL_WORDS),
        shared=lambda wildcards: expand(
            rules.scan_anchors.output, regions=list(shared_regions(enrichment_keys(wildcards)))
        ),
    output:
        motifs=report(
            "results/enrichment/{analysis}/motifs.tsv",
            category="Factors",
            labels={"analysis": "{analysis}"},
        ),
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
    threads: max(MAX_THREADS // max(len(SETTINGS.get("enrichment", {})), 1), 4)
    resources:
        mem_mb=resources_for(2000, region_megabases(enrichment_keys), 8, per_thread=30),
        runtime=resources_for(20, region_megabases(enrichment_keys), 0.1),
    params:
        settings=analysis_settings("enrichment", "anchors", "sequences", "genes", "controls"),
        controls=lambda wildcards: enrichment_keys(wildcards).get("controls"),
        code=code("find_windows.py"),
    script:
        "../scripts/find_windows.py"


rule find_targets:
    """Listing the genes that have the required sites."""
    input:
        **ANY_GENOME,
        plans=rules.enumerate_cores.output.plans,
        anchors=analysis_anchors("targets"),
    output:
        genes=report(
            "results/targets/{analysis}/genes.tsv",
            category="Targets",
            labels={"analysis": "{analysis}"},
        ),
        sites="results/targets/{analysis}/sites.tsv",
    log:
        "logs/find_targets/{analysis}.log",
    conda:
        ENV
    threads: 4
    resources:
        mem_mb=resources_for(1500, "plans", 5),
        runtime=resources_for(20),
    params:
        settings=analysis_settings("targets", "anchors"),
        code=code("find_targets.py"),
    script:
        "../scripts/find_targets.py"
