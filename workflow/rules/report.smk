rule write_report:
    """Writing the report."""
    input:
        *requested_outputs(),
        **report_inputs(),
    output:
        page=report("results/report.html", category="Report"),
        plots=report(directory("results/plots"), patterns=["{name}.svg"], category="Plots"),
        findings=f"{WORK}/findings.txt",
    log:
        "logs/write_report.log",
    localrule: True
    conda:
        ENV
    params:
        settings=SETTINGS,
        skipped=[step for step in load_schema()["properties"] if step not in SETTINGS],
        is_annotated="annotation" in GENOME_FILES,
        local_files={
            source: files(source) for source in SOURCES.values() if source not in DOWNLOADED
        },
        logs=logs_with_warnings,
        code=code("write_report.py", data=PACKAGE / "lib/report/templates"),
    script:
        "../scripts/write_report.py"
