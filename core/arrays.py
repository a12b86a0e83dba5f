"""The array types that every layer uses."""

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
