"""Balance and sequence assembly lines, with a proven bound on every answer."""

from typing import TYPE_CHECKING

from linebalance.core.lazy import exports

if TYPE_CHECKING:
    from linebalance.balancing.result import BalanceResult as BalanceResult
    from linebalance.balancing.solve import balance as balance
    from linebalance.checking import CheckResult as CheckResult
    from linebalance.checking import check as check
    from linebalance.core.balancing.line import Line as Line
    from linebalance.core.balancing.line import Task as Task
    from linebalance.core.errors import InputError as InputError
    from linebalance.core.formats.lines import read_line as read_line
    from linebalance.core.formats.mixes import read_mix as read_mix
    from linebalance.core.sequencing.mix import Mix as Mix
    from linebalance.sequencing.result import SequenceResult as SequenceResult
    from linebalance.sequencing.solve import sequence as sequence

__version__ = "0.1.0"

_HOMES = {
    "BalanceResult": "balancing.result",
    "CheckResult": "checking",
    "InputError": "core.errors",
    "Line": "core.balancing.line",
    "Mix": "core.sequencing.mix",
    "SequenceResult": "sequencing.result",
    "Task": "core.balancing.line",
    "balance": "balancing.solve",
    "check": "checking",
    "read_line": "core.formats.lines",
    "read_mix": "core.formats.mixes",
    "sequence": "sequencing.solve",
}

__all__ = list(_HOMES)
__getattr__, __dir__ = exports(__name__, _HOMES)
