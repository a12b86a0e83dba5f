"""Balance and sequence assembly lines, with a proven bound on every answer."""

from typing import TYPE_CHECKING

from linebalance.core.lazy import exports
from linebalance.core.version import VERSION

if TYPE_CHECKING:
    from linebalance.balancing.result import BalanceResult as BalanceResult
    from linebalance.balancing.solve import balance as balance
    from linebalance.checking.inspection import check as check
    from linebalance.checking.result import CheckResult as CheckResult
    from linebalance.core.balancing.line import Line as Line
    from linebalance.core.balancing.task import Task as Task
    from linebalance.core.balancing.variants.variant import Variant as Variant
    from linebalance.core.errors import InputError as InputError
    from linebalance.core.sequencing.mix import Mix as Mix
    from linebalance.formats.problems import read_line as read_line
    from linebalance.formats.problems import read_mix as read_mix
    from linebalance.saved_results.reading import read_result as read_result
    from linebalance.sequencing.result import SequenceResult as SequenceResult
    from linebalance.sequencing.solve import sequence as sequence

__version__ = VERSION

_HOMES = {
    "BalanceResult": "balancing.result",
    "CheckResult": "checking.result",
    "InputError": "core.errors",
    "Line": "core.balancing.line",
    "Mix": "core.sequencing.mix",
    "SequenceResult": "sequencing.result",
    "Variant": "core.balancing.variants.variant",
    "Task": "core.balancing.task",
    "balance": "balancing.solve",
    "check": "checking.inspection",
    "read_line": "formats.problems",
    "read_mix": "formats.problems",
    "read_result": "saved_results.reading",
    "sequence": "sequencing.solve",
}

__all__ = list(_HOMES)
__getattr__, __dir__ = exports(__name__, _HOMES)
