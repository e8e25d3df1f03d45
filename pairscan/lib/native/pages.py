"""Tables that are read at random, kept where one address translation covers two megabytes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_HUGE_PAGE = 1 << 21
_SMALL = 1 << 17  # the processor remembers the pages of so much


def on_huge_pages(table: NDArray[Any]) -> NDArray[Any]:
    """numpy asks Linux for huge pages under any array of two such pages or more."""
    if table.nbytes < _SMALL:
        return table
    raw = np.empty((table.nbytes // _HUGE_PAGE + 2) * _HUGE_PAGE, np.uint8)
    copy = raw[-raw.ctypes.data % _HUGE_PAGE :][: table.nbytes].view(table.dtype)
    copy[:] = table
    return copy
