"""From examples to a PWM of the right length, and the di-PWM that extends it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.learn.examples import Examples
from pairscan.lib.learn.fitting import Model, Trainer
from pairscan.lib.learn.seed_words import seed_words
from pairscan.lib.native.threads import ordered_map

MIN_LENGTH, MAX_LENGTH = 6, 30
_SEEDS, _FINALISTS, _ROUNDS = 8, 2, 4
_SEED_MARGIN = 3
# A position must earn this much likelihood, and hold this many nats, to be worth its three weights.
_COST_PER_POSITION, _MIN_NATS = 4.0, 0.015
_CLEAR_NATS = 0.2  # as when one base has 55% of the sites


class Models(NamedTuple):
    start: Model  # the given one, or the most enriched word
    pwm: Model
    di_pwm: Model


def discover(
    examples: Examples, members: Ints, start: Floats | None, longest: int, seed: int, threads: int
) -> Models:
    """`start` has base frequencies. Without it, the most enriched words each get a short trial."""
    words = [start] if start is not None else seed_words(examples, members, _SEEDS, longest)
    starts = [Model.of_frequencies(own) for own in words]

    def trainer_of(*stage: int) -> Trainer:
        return Trainer(examples, members, np.random.default_rng([seed, *stage]))

    def trial(index: int) -> tuple[float, int, Model]:
        trainer, model = trainer_of(0, index), starts[index]
        margin = min(_SEED_MARGIN, max(longest - len(model), 0) // 2)
        model = trainer.train(model.part(-margin, len(model) + margin), 120, 0.1)
        return trainer.assess(model)[0], index, model

    def widened(tried: tuple[float, int, Model]) -> tuple[float, int, Model]:
        trainer, model = trainer_of(1, tried[1]), tried[2]
        model = trainer.train(_centred(model, max(longest, len(model))), 300, 0.06)
        model = trainer.train(_trimmed(model, trainer), 200, 0.03)
        return trainer.assess(model)[0] + _COST_PER_POSITION * len(model), tried[1], model

    finalists = sorted(ordered_map(trial, range(len(starts)), threads))[:_FINALISTS]
    *_, pwm = min(ordered_map(widened, finalists, threads))
    return Models(
        starts[0], *(finished(pwm, trainer_of(2), with_pairs=own) for own in (False, True))
    )


def finished(model: Model, trainer: Trainer, *, with_pairs: bool) -> Model:
    """Count the model's sites, and fit the weights from there. Each round may find more sites."""
    for _ in range(_ROUNDS):
        counted = trainer.counted(model)
        counted = counted if with_pairs else replace(counted, pairs=None)
        model = trainer.train(counted, 200, 0.05, counted)
    return model


def _nats(model: Model) -> Floats:
    shares = model.shares()
    return np.asarray((shares * np.log(4 * shares)).sum(axis=1))


def _centred(model: Model, length: int) -> Model:
    middle = np.average(np.arange(len(model)) + 0.5, weights=_nats(model) + 1e-9)
    start = min(max(math.floor(middle - length / 2), len(model) - length), 0)
    return model.part(start, start + length)


def _trimmed(model: Model, trainer: Trainer) -> Model:
    """The stretch whose positions say most, beyond what noise would.

    Part of a strong motif tells the sequences apart already. So a position also counts if the sites
    clearly agree on it.
    """
    telling = trainer.assess(model)[1] * (_nats(model) - _MIN_NATS)
    agreed = trainer.bound * (_nats(trainer.counted(model)) - _CLEAR_NATS)
    gains = np.append(0, np.cumsum(np.maximum(telling, agreed) - _COST_PER_POSITION))
    shortest = min(MIN_LENGTH, len(model))
    spans = ((start, end) for end in range(len(gains)) for start in range(end - shortest + 1))
    return model.part(*max(spans, key=lambda span: gains[span[1]] - gains[span[0]]))
