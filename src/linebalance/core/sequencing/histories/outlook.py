"""What a tree of histories says about the rest of a partial sequence."""

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Floats, SmallInts
from linebalance.core.sequencing.histories.tree import Tree


class Outlook:
    """A copy of a tree's cheapest chains of every length, which the tree may outgrow.

    `target` gives a partial sequence's history, from that before its newest unit.
    """

    def __init__(self, tree: Tree, prices: Floats) -> None:
        nodes, line = tree.nodes, tree.line
        self.target, self.smooths = nodes.target.copy(), bool(line.smoothing_weight)
        self._chains = np.empty((int(tree.demands.sum()), tree.size))
        for row, chains in zip(self._chains, tree.completions(prices), strict=False):
            row[:] = chains
        self._chains -= line.smoothing_weight * nodes.scatter + tree.allowance(prices)
        self._paid = prices + tree.excess
        self._steps, self._centre = line.steps, nodes.centre.copy()
        self._grip = line.smoothing_weight * nodes.length / 2 * (1 + 1e-9)

    @property
    def nbytes(self) -> int:
        return self._chains.nbytes + self._centre.nbytes + self.target.nbytes

    def rest(
        self, histories: SmallInts, left: NDArray[np.int16], units: int
    ) -> tuple[Floats, Floats]:
        """A bound on the cost of the `units` that are `left`, and a guess that ranks better.

        Both include part smoothing only if `smooths`.
        """
        counts = left.astype(np.float64)
        # What is left to launch brings the deviation back to zero.
        apart = counts @ self._steps + self._centre[histories]
        owed = self._grip[histories] * np.einsum("wk,wk->w", apart, apart)
        chains = self._chains[units][histories] + counts @ self._paid
        return chains - owed, chains
