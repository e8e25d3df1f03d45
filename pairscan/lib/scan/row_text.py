"""Writing the cells of a row from within a kernel. Each function gives the place after its text."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Ints, U
from pairscan.lib.native.jit import inline
from pairscan.lib.native.simd import LANES, load, store

SCORE_DECIMALS = 4
TAB, NEWLINE, MINUS, PLUS, _POINT, _E = b"\t\n-+.e"
_POWERS = 10 ** np.arange(19)
_TENS, _ONES = np.array(np.divmod(np.arange(100), 10), np.uint8) + ord("0")


class Strings(NamedTuple):
    text: Bytes
    first: Ints

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Strings":
        encoded = [string.encode() for string in strings]
        text = np.frombuffer(bytearray(b"".join(encoded) + bytes(LANES)), np.uint8)
        return cls(text, np.cumsum([0, *map(len, encoded)]))

    @property
    def longest(self) -> int:
        return int(np.diff(self.first).max(initial=0))


@inline
def put(text: Bytes, at: int, character: int) -> int:
    text[U(at)] = character
    return at + 1


@inline
def put_string(text: Bytes, at: int, strings: Strings, index: int) -> int:
    """Copies whole vectors. What goes past the end is overwritten by the rest of the row."""
    start, end = strings.first[U(index)], strings.first[U(index + 1)]
    for i in range(0, end - start, LANES):
        store(text, at + i, load(strings.text, start + i))
    return int(at + end - start)


@inline
def put_number(text: Bytes, at: int, number: int, digits: int, then: int) -> int:
    """Write at least `digits` digits, and the character `then`."""
    while digits < len(_POWERS) and number >= _POWERS[U(digits)]:
        digits += 1
    rest = U(number)
    for end in range(at + digits, at + 1, -2):
        pair, rest = rest % U(100), rest // U(100)
        text[U(end - 2)], text[U(end - 1)] = _TENS[pair], _ONES[pair]
    if digits % 2:
        text[U(at)] = _ONES[rest % U(100)]
    return put(text, at + digits, then)


@inline
def put_score(text: Bytes, at: int, score: float) -> int:
    units = np.int64(np.rint(score * 10**SCORE_DECIMALS))
    if units < 0:
        at = put(text, at, MINUS)
    at = put_number(text, at, abs(units) // 10**SCORE_DECIMALS, 1, _POINT)
    return put_number(text, at, abs(units) % 10**SCORE_DECIMALS, SCORE_DECIMALS, TAB)


@inline
def put_pvalue(text: Bytes, at: int, code: int, then: int) -> int:
    """`code` is 1000 times the exponent's size, plus the three digits."""
    size, digits = U(code) // U(1000), U(code) % U(1000)
    first, rest = digits // U(100), digits % U(100)
    text[U(at)], text[U(at + 1)] = _ONES[first], _POINT
    text[U(at + 2)], text[U(at + 3)] = _TENS[rest], _ONES[rest]
    text[U(at + 4)], text[U(at + 5)] = _E, MINUS if size else PLUS
    text[U(at + 6)], text[U(at + 7)] = _TENS[size], _ONES[size]
    return put(text, at + 8, then)
