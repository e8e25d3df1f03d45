rule check_volume:
    """Checking the expected number of sites.

    Its output must not be `ancient`: Snakemake would then overlook a new genome behind it.
    """
    input:
        rules.enumerate_cores.output.summary,
    output:
        f"{WORK}/volume.txt",
    log:
        "logs/check_volume.log",
    localrule: True
    conda:
        ENV
    params:
        max_sites=SETTINGS["scan"]["max_sites"],
        code=code("check_volume.py"),
    script:
        "../scripts/check_volume.py"


rule scan_chunk:
    """Scanning for sites."""
    input:
        **GENOME,
        plans=rules.enumerate_cores.output.plans,
        allowed=rules.check_volume.output,
    output:
        temp(f"{WORK}/sites/{{chunk}}.bin"),
    log:
        "logs/scan_chunk/{chunk}.log",
    conda:
        ENV
    threads: chunk_threads
    resources:
        mem_mb=resources_for(600, "plans", 5, per_thread=25),
        runtime=resources_for(5, ("chunk", "plans"), 0.001),
    params:
        code=code("scan_chunk.py"),
    script:
        "../scripts/scan_chunk.py"


rule merge_sites:
    """Writing and indexing the BED.

    The .tbi is no declared output, since a genome with a long contig cannot have one.
    """
    input:
        **GENOME,
        plans=rules.enumerate_cores.output.plans,
        parts=for_each_chunk(rules.scan_chunk.output[0]),
    output:
        bed="results/scan/sites.bed.gz",
        csi="results/scan/sites.bed.gz.csi",
        density=f"{WORK}/density.json",
    log:
        "logs/merge_sites.log",
    conda:
        ENV
    threads: MAX_THREADS
    resources:
        mem_mb=resources_for(700, "plans", 2, per_thread=15),
        runtime=resources_for(5, "parts", 0.002),
    params:
        # The parts are temporary, and Snakemake keeps no record of a deleted file's params.
        code=code("scan_chunk.py", "merge_sites.py"),
    script:
        "../scripts/merge_sites.py"
