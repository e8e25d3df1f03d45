"""Give each motif the P-values of all its scores."""

from job import Job, run
from pairscan.lib.io.intermediates import load, save
from pairscan.lib.motifs.plan import Plan, PValues, all_pvalues
from pairscan.lib.native.threads import ordered_map


def main(job: Job) -> None:
    save(job.output[0], PValues, ordered_map(all_pvalues, load(job.input.plans, Plan), job.threads))


if __name__ == "__main__":
    run(main)
