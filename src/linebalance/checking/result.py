"""The result of checking someone else's plan."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.files import PathLike
from linebalance.core.result import Result
from linebalance.presentation import Presentable
from linebalance.sequencing.result import SequenceResult

if TYPE_CHECKING:
    import pandas as pd

    from linebalance.certifying.certify import Certified


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result, Presentable):
    """The verdict on a plan. Its figures, such as `loads` or `utility_time`, are attributes too.

    The `status` of a valid plan is ``optimal`` if it is proven best, and else ``feasible``. That of
    an invalid plan is ``unknown``, and it has no objective, bound or gap.

    Attributes
    ----------
    valid, violations
        Whether the plan keeps every rule, and a sentence for each one that it breaks.
    plan
        The plan as a result of its own. It has no figures if a task or a unit is missing.
    best
        The result of the solve that gave the bound, with the best plan known. None if invalid.
    """

    valid: bool
    violations: list[str]
    plan: BalanceResult | SequenceResult = field(repr=False)
    best: BalanceResult | SequenceResult | None = field(default=None, repr=False)

    def __getattr__(self, name: str) -> Any:
        if name == "plan" or name.startswith("_") or not hasattr(self.plan, name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self.plan, name)

    @property
    def verdict(self) -> str:
        """The outcome in plain words."""
        from linebalance.views.check_summary import verdict

        return verdict(self)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as ``--json`` prints it."""
        return self.plan.to_dict() | {
            "valid": self.valid,
            "violations": list(self.violations),
            "best": self.best and self.best.to_dict(),
        }

    def certificate(self, path: PathLike, time_limit: float = 60.0) -> "Certified":
        """Save a proof of the plan and of the bound that its gap is measured against."""
        from linebalance.certifying.certify import write_certificate

        return write_certificate(self, path, time_limit)

    def _problem_keys(self) -> dict[str, Any]:
        return self.plan._problem_keys()

    def to_frame(self) -> "pd.DataFrame":
        """The checked plan, with a row per task or unit."""
        return self.plan.to_frame()
