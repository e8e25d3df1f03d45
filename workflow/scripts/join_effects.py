"""Join the parts of one table of effects, and sum it up by motif."""

from job import Job, run
from pairscan.lib.io.intermediates import load_all
from pairscan.lib.io.output import write_text
from pairscan.lib.variants.effect_files import EffectCounts, join_parts, summary_table


def main(job: Job) -> None:
    write_text(job.output.summary, summary_table(load_all(job.input.counts, EffectCounts)))
    join_parts(job.input.rows, job.output.effects)


if __name__ == "__main__":
    run(main)
