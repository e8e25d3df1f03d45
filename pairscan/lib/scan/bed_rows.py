"""Sites as the text of BED rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Floats, Ints, U
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.tables import typed_columns
from pairscan.lib.native.jit import inline, kernel
from pairscan.lib.native.simd import LANES, load, store
from pairscan.lib.scan.patterns import PATTERN_BITS, PATTERN_MASK, Pattern, Sites

COLUMNS = typed_columns("chrom start:int end:int motif score:float strand pvalue:float")
SCORE_DECIMALS = 4
_STRANDS = np.array(["+", "-"], object)
_TAB, _NEWLINE, _MINUS, _PLUS, _POINT, _E = b"\t\n-+.e"
_POWERS = 10 ** np.arange(19)
_TENS, _ONES = np.array(np.divmod(np.arange(100), 10), np.uint8) + ord("0")


class Strings(NamedTuple):
    text: Bytes
    first: Ints

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Strings":
        encoded = [string.encode() for string in strings]
        text = np.frombuffer(bytearray(b"".join(encoded) + bytes(LANES)), np.uint8)
        return cls(text, np.cumsum([0, *map(len, encoded)]))


class Intervals(NamedTuple):
    contigs: Ints
    starts: Ints
    ends: Ints


class Formatter:
    def __init__(self, genome: Genome, patterns: Sequence[Pattern]) -> None:
        self._contig_starts = genome.starts
        self._contig_names = np.array(genome.names, object)
        self._motif_ids = np.array([pattern.plan.motif.id for pattern in patterns], object)
        self._contigs = Strings.of([f"{name}\t" for name in genome.names])
        self._motifs = Strings.of([f"{pattern.plan.motif.id}\t" for pattern in patterns])
        self._lengths = np.array([pattern.length for pattern in patterns])
        plans = [pattern.plan for pattern in patterns if not pattern.minus]
        self._first_step = np.cumsum([0, *(len(plan.pvalues.scores) for plan in plans)])
        self._step_scores = np.concatenate([plan.pvalues.scores for plan in plans])
        self._step_values = np.concatenate([plan.pvalues.values for plan in plans])
        self._widest = 80 + int(
            np.diff(self._contigs.first).max() + np.diff(self._motifs.first).max()
        )

    def _fields(self, sites: Sites) -> tuple[Intervals, Ints, "_Numbers"]:
        keys, scores = sites["key"].copy(), sites["score"].copy()
        positions, patterns = keys >> PATTERN_BITS, keys & PATTERN_MASK
        contigs = np.searchsorted(self._contig_starts, positions, "right") - 1
        starts = positions - self._contig_starts[contigs]
        intervals = Intervals(contigs, starts, starts + self._lengths[patterns])
        # The two strands of a motif are neighbours among the patterns.
        steps = _steps_reached(self._step_scores, self._first_step, patterns // 2, scores)
        pvalues = self._step_values[steps]
        exponents = np.floor(np.log10(pvalues) + 1e-9)
        numbers = _Numbers(
            np.rint(scores * 10**SCORE_DECIMALS).astype(np.int64),
            np.rint(pvalues * 10 ** (2 - exponents)).astype(np.int64),
            exponents.astype(np.int64),
        )
        return intervals, patterns, numbers

    def columns(self, sites: Sites) -> dict[str, NDArray[Any]]:
        """The values that the rows show, with no text in between."""
        intervals, patterns, (scores, digits, exponents) = self._fields(sites)
        values = (
            *(self._contig_names[intervals.contigs], intervals.starts, intervals.ends),
            *(self._motif_ids[patterns], scores / 10**SCORE_DECIMALS, _STRANDS[patterns & 1]),
            digits / 10.0 ** (2 - exponents),
        )
        return dict(zip(COLUMNS, values, strict=True))

    def format(self, sites: Sites) -> tuple[Bytes, Ints, Intervals]:
        """The rows, the offset of each and of their end, and the interval of each."""
        intervals, patterns, numbers = self._fields(sites)
        text = np.empty(len(sites) * self._widest + LANES, np.uint8)
        offsets = _write_rows(text, self._contigs, self._motifs, intervals, patterns, numbers)
        return text[: offsets[-1]], offsets, intervals


class _Numbers(NamedTuple):
    scores: Ints
    pvalue_digits: Ints
    pvalue_exponents: Ints


@kernel
def _steps_reached(step_scores: Floats, first: Ints, motifs: Ints, scores: Floats) -> Ints:
    """A binary search for each site. They step in turn, so that their cache misses overlap."""
    steps, counts = first[motifs], first[motifs + 1] - first[motifs]
    widest = counts.max()
    while widest > 1:
        for i in range(len(steps)):
            half = counts[i] >> 1
            steps[i] += half * (step_scores[U(steps[i] + half)] <= scores[i])
            counts[i] -= half
        widest -= widest >> 1
    return steps


@inline
def _put(text: Bytes, at: int, character: int) -> int:
    text[U(at)] = character
    return at + 1


@inline
def _put_string(text: Bytes, at: int, strings: Bytes, start: int, end: int) -> int:
    """Copies whole vectors. What goes past the end is overwritten by the rest of the row."""
    for i in range(0, end - start, LANES):
        store(text, at + i, load(strings, start + i))
    return at + end - start


@inline
def _put_number(text: Bytes, at: int, number: int, digits: int, then: int) -> int:
    """Write at least `digits` digits, and the character `then`."""
    while digits < len(_POWERS) and number >= _POWERS[U(digits)]:
        digits += 1
    rest = U(number)
    for end in range(at + digits, at + 1, -2):
        pair, rest = rest % U(100), rest // U(100)
        text[U(end - 2)], text[U(end - 1)] = _TENS[pair], _ONES[pair]
    if digits % 2:
        text[U(at)] = _ONES[rest % U(100)]
    return _put(text, at + digits, then)


@kernel
def _write_rows(
    text: Bytes,
    contigs: Strings,
    motifs: Strings,
    where: Intervals,
    patterns: Ints,
    numbers: _Numbers,
) -> Ints:
    offsets, at = np.zeros(len(patterns) + 1, np.int64), 0
    for i, pattern in enumerate(patterns):
        contig, score, exponent = where.contigs[i], numbers.scores[i], numbers.pvalue_exponents[i]
        at = _put_string(text, at, contigs.text, contigs.first[contig], contigs.first[contig + 1])
        at = _put_number(text, at, where.starts[i], 1, _TAB)
        at = _put_number(text, at, where.ends[i], 1, _TAB)
        at = _put_string(text, at, motifs.text, motifs.first[pattern], motifs.first[pattern + 1])
        if score < 0:
            at = _put(text, at, _MINUS)
        at = _put_number(text, at, abs(score) // 10**SCORE_DECIMALS, 1, _POINT)
        at = _put_number(text, at, abs(score) % 10**SCORE_DECIMALS, SCORE_DECIMALS, _TAB)
        at = _put(text, _put(text, at, _MINUS if pattern & 1 else _PLUS), _TAB)
        at = _put_number(text, at, numbers.pvalue_digits[i] // 100, 1, _POINT)
        at = _put_number(text, at, numbers.pvalue_digits[i] % 100, 2, _E)
        at = _put(text, at, _MINUS if exponent < 0 else _PLUS)
        at = _put_number(text, at, abs(exponent), 2, _NEWLINE)
        offsets[i + 1] = at
    return offsets
