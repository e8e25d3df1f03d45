"""Fitting weights by stochastic gradient descent (Adam), under a prior that favours a plain PWM."""

from dataclasses import dataclass, field

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.learn.examples import Examples, Fit
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.similarity import pair_frequencies

# The standard deviations of the priors. Thin data then leaves the pairs' weights near 0.
BASE_SPREAD, PAIR_SPREAD = 1.0, 0.3
# Counts that are added to those of a position, and of a pair of bases.
_BASE_PRIOR, _PAIR_PRIOR = 4.0, 10.0
_BATCH, _MAX_ASSESSED = 128, 5000  # of each kind


@dataclass(frozen=True)
class Model:
    """A PWM, and perhaps what neighbouring pairs add to it."""

    bases: Floats  # [position, base]
    pairs: Floats | None = None  # [position, base, next base]
    log_odds: Floats = field(default_factory=lambda: np.log([0.5, 0.5]))

    @classmethod
    def of_frequencies(cls, shares: Floats) -> "Model":
        softened = 0.9 * shares + 0.025
        return cls(np.log(4 * softened))

    def __len__(self) -> int:
        return len(self.bases)

    def weights(self) -> Floats:
        """Each position's mean ratio is held at 1, so that the odds need not follow the weights."""
        bases = self.bases - np.log(np.exp(self.bases).mean(axis=1, keepdims=True))
        weights = np.repeat(bases[:-1, :, None], 4, axis=2)
        weights[-1] += bases[-1]
        return weights if self.pairs is None else weights + self.pairs

    def shares(self) -> Floats:
        return np.asarray(np.exp(self.bases) / np.exp(self.bases).sum(axis=1, keepdims=True))

    def part(self, start: int, end: int) -> "Model":
        """Positions outside the present ones start with no preference."""
        margin = max(-start, end - len(self), 0)
        padded = np.pad(self.bases, ((margin, margin), (0, 0)))
        return Model(padded[start + margin : end + margin], None, self.log_odds)

    def matrix(self) -> Matrix:
        """The same scores but for a constant, as log-odds against even bases."""
        if self.pairs is None:
            return Matrix.from_bases(np.log(4 * self.shares()))
        joint = pair_frequencies(Matrix(self.weights()))
        given_first = joint / joint.sum(axis=2, keepdims=True)
        return Matrix.from_pairs(np.log(np.concatenate([16 * joint[:1], 4 * given_first[1:]])))


class Trainer:
    """Bound sequences and controls weigh the same in all, however many there are of each."""

    def __init__(self, examples: Examples, members: Ints, rng: np.random.Generator) -> None:
        self._examples, self._rng = examples, rng
        is_bound = examples.is_bound[members]
        self._kinds = members[is_bound], members[~is_bound]
        self.bound = len(self._kinds[0])

    def assess(self, model: Model) -> tuple[float, float]:
        """The loss, and the information on each weight."""
        samples = [own[:: -(-len(own) // _MAX_ASSESSED)] for own in self._kinds]
        fits = [self._examples.fit(model.weights(), model.log_odds, own) for own in samples]
        scales = [self.bound / len(own) for own in samples]
        loss, information = np.array([(fit.loss, fit.information) for fit in fits]).T @ scales
        return float(loss), float(information)

    def counted(self, model: Model) -> Model:
        """What the model's sites hold, against what the controls hold, with pairs.

        Telling sequences apart says little of a motif's detail once it is easy, and counting does.
        """
        counts = self._examples.site_pairs(model.weights(), model.log_odds, self._kinds[0])
        usual = self._examples.site_pairs(np.zeros((1, 4, 4)), np.zeros(2), self._kinds[1][:500])[0]
        usual = (usual + 1) / (usual + 1).sum()
        first, second = usual.sum(axis=1), usual.sum(axis=0)
        bases = np.vstack([counts.sum(axis=2), counts[-1].sum(axis=0)]) + _BASE_PRIOR * first
        shares = bases / bases.sum(axis=1, keepdims=True)
        expected = bases[:-1, :, None] * shares[1:, None, :] * usual / np.outer(first, second)
        expected *= (counts.sum(axis=(1, 2)) / expected.sum(axis=(1, 2)))[:, None, None]
        pairs = np.log((counts + _PAIR_PRIOR) / (expected + _PAIR_PRIOR))
        return Model(np.log(shares / first), pairs, model.log_odds)

    def train(self, model: Model, steps: int, rate: float, prior: Model | None = None) -> Model:
        """The weights are drawn towards those of `prior`, or else towards no preference."""
        prior = prior or Model(np.zeros_like(model.bases))
        parts = [model.bases, model.log_odds, *([] if model.pairs is None else [model.pairs])]
        values = np.concatenate([part.ravel() for part in parts])
        pieces = np.split(values, np.cumsum([part.size for part in parts[:-1]]))
        bases, log_odds, *pairs = (
            own.reshape(p.shape) for own, p in zip(pieces, parts, strict=True)
        )
        model = Model(bases, pairs[0] if pairs else None, log_odds)  # these are views of `values`
        rates = np.where(np.arange(len(values)) < bases.size + 2, rate, rate / 3)
        mean, square = np.zeros((2, len(values)))
        batches = np.hstack([self._rng.choice(own, (steps, _BATCH)) for own in self._kinds])
        for step, batch in enumerate(batches, 1):
            slopes = self._slopes(
                model, prior, self._examples.fit(model.weights(), log_odds, batch)
            )
            mean += (slopes - mean) * max(0.1, 1 / step)
            square += (slopes**2 - square) * max(0.02, 1 / step)
            values -= (
                rates * min(1, 1.5 * (1 - step / (steps + 1))) * mean / np.sqrt(square + 1e-12)
            )
        return model

    def _slopes(self, model: Model, prior: Model, fit: Fit) -> Floats:
        scale = self.bound / _BATCH
        by_bases = scale * np.vstack([fit.by_weights.sum(axis=2), fit.by_weights[-1].sum(axis=0)])
        by_bases -= model.shares() * by_bases.sum(axis=1, keepdims=True)
        strayed = model.bases - prior.bases
        by_bases += (strayed - strayed.mean(axis=1, keepdims=True)) / BASE_SPREAD**2
        slopes = [by_bases, scale * fit.by_odds]
        if model.pairs is not None and prior.pairs is not None:
            slopes.append(scale * fit.by_weights + (model.pairs - prior.pairs) / PAIR_SPREAD**2)
        return np.concatenate([own.ravel() for own in slopes])
