"""The independent checker. It works on the user's own line in exact fractions, and shares no
code with the methods or with the integer problem that they solve."""

from linebalance.core.balancing.checker.completion import completed
from linebalance.core.balancing.checker.figures import Figures, measure
from linebalance.core.balancing.checker.moves import matching
from linebalance.core.balancing.checker.rules import violations

__all__ = ["Figures", "completed", "matching", "measure", "violations"]
