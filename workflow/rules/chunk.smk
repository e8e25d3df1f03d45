rule prepare_genome:
    """Reading the genome."""
    input:
        sequence=listed(GENOME_FILES["sequence"]),
        aliases=listed(GENOME_FILES.get("aliases", [])),
    output:
        **GENOME,
    log:
        "logs/prepare_genome.log",
    conda:
        ENV
    threads: 8
    resources:
        mem_mb=resources_for(1000),
        runtime=resources_for(5, "sequence", 0.02),
    params:
        settings=pick(SETTINGS["genome"], "soft_masked", "contigs"),
        code=code("prepare_genome.py"),
    script:
        "../scripts/prepare_genome.py"


checkpoint chunk:
    """Cutting the genome into chunks."""
    input:
        **GENOME,
    output:
        names=CHUNKS,
    log:
        "logs/chunk.log",
    localrule: True
    conda:
        ENV
    params:
        size=SETTINGS["genome"]["chunk_size"],
        code=code("chunk_genome.py"),
    script:
        "../scripts/chunk_genome.py"
