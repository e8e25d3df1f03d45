"""Write every valid word of one motif."""

from job import Job, run
from pairscan.lib.io.intermediates import load
from pairscan.lib.io.output import write_gzip
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.motifs.word_list import plan_to_list, word_table


def main(job: Job) -> None:
    plan = plan_to_list(load(job.input.plans, Plan), job.wildcards.motif, job.params.max_sites)
    write_gzip(job.output[0], word_table(plan))


if __name__ == "__main__":
    run(main)
