"""Stop here if the thresholds would give more sites than the user allows."""

from job import Job, run
from pairscan.lib.io.output import write_text
from pairscan.lib.io.tables import rows_of
from pairscan.lib.scan.volume import check_volume


def main(job: Job) -> None:
    expected = (float(row["expected_sites"]) for row in rows_of(job.input[0]))
    write_text(job.output[0], f"{check_volume(expected, job.params.max_sites)}\n")


if __name__ == "__main__":
    run(main)
