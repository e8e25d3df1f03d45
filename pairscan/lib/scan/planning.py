"""From motifs and settings to a plan for each motif."""

from collections.abc import Sequence

from pairscan.lib.errors import InputError, setting
from pairscan.lib.genome.store import Genome
from pairscan.lib.motifs.distribution import UNIFORM
from pairscan.lib.motifs.motif import Motif, weighed_against
from pairscan.lib.motifs.plan import Plan, make_plan
from pairscan.lib.motifs.settings import ScanSettings
from pairscan.lib.motifs.site_chance import EVEN_PAIRS
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.scan.engines import with_engines


def plan_scan(
    motifs: Sequence[Motif], genome: Genome | None, settings: ScanSettings, threads: int
) -> list[Plan]:
    if not genome and settings.background == "genome":
        raise InputError(setting("background"), "there is no genome", "Give its four frequencies")
    background = settings.base_frequencies(genome.composition if genome else UNIFORM)
    thresholds = settings.thresholds(motifs)

    def plan(index: int) -> Plan:
        motif = weighed_against(motifs[index], background)
        return make_plan(motif, thresholds[index], background, settings.count_limit)

    plans, progress = [], Progress("Setting thresholds", len(motifs), "motifs")
    for made in ordered_map(plan, range(len(motifs)), threads):
        plans.append(made)
        progress.advance(1)
    return with_engines(plans, settings.engine, genome.pair_shares() if genome else EVEN_PAIRS)
