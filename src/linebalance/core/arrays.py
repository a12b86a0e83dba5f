"""The array types that every layer uses, and whole numbers for kernels."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
SmallInts = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records = NDArray[np.void]
Bits = NDArray[np.uint64]
RandomState = NDArray[np.uint64]
Weights = NDArray[np.int32]

# Numba compiles a helper again for each literal that it is passed, but not for these.
MINUS, ZERO, PLUS = cast(list[int], list(np.arange(-1, 2, dtype=np.int64)))
