"""Names for the array types that the library passes around."""

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Shorts = NDArray[np.int16]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
Indexes = NDArray[np.int32]

U = np.uint64  # unsigned indexes spare numba's test for negative ones
