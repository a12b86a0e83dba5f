"""Which plots there are."""

from typing import Any

from linebalance.core.errors import InputError

SUFFIXES = (".png", ".svg", ".pdf")
_OF_ANY_SOLVE = {"progress": "solving:progress", "convergence": "convergence:of_result"}
_OF_A_BALANCE = {
    "precedence": "precedence:precedence",
    "layout": "layout:layout",
    **_OF_ANY_SOLVE,
    **{kind: f"exact_methods:{kind}" for kind in ("tree", "relaxation", "branching")},
}
_OF_A_SEQUENCE = {"movement": "conveyor:movement", "parts": "conveyor:parts", **_OF_ANY_SOLVE}


# For each subject, its plots as "module:function". The first is the default.
KINDS = {
    "balance": {"loads": "loads:loads", **_OF_A_BALANCE},
    "u-line": {"layout": "layout:layout", "loads": "loads:loads", **_OF_A_BALANCE},
    "two hands": {**dict.fromkeys(("timeline", "loads"), "timelines:timelines"), **_OF_A_BALANCE},
    "assignment": {"precedence": "precedence:precedence", "progress": "solving:progress"},
    "sequence": {**_OF_A_SEQUENCE, "pareto": "conveyor:pareto"},
    "pareto": {"pareto": "conveyor:pareto", **_OF_A_SEQUENCE},
    "curve": {"curve": "studies:curve"},
    "moves": {"moves": "studies:moves"},
    "front": {"front": "studies:front"},
    "compare": {"compare": "studies:compare", "convergence": "convergence:of_comparison"},
    "formulations": {"formulations": "formulations:formulations"},
    "reproduce": {"reproduce": "studies:reproduce"},
}


class NothingToDraw(InputError):
    """The result lacks what the plot shows, as when there is no plan."""


def choose(subject: str, kind: str | None) -> str:
    kinds = KINDS[subject]
    if kind is not None and kind not in kinds:
        raise InputError(f"unknown plot {kind!r}; choose from {', '.join(kinds)}")
    return kinds[kind or next(iter(kinds))]


def plan_in(shown: Any) -> Any:
    """A checked plan is shown as a result of its own. Anything else is shown as it is."""
    from linebalance.checking.result import CheckResult

    return shown.plan if isinstance(shown, CheckResult) else shown


def subject_of(shown: object) -> str:
    """The key of `KINDS` for a result or a table."""
    from linebalance.balancing.result import BalanceResult
    from linebalance.modelling.result import AssignmentResult
    from linebalance.sequencing.result import SequenceResult

    if isinstance(shown, AssignmentResult):
        return "assignment"
    if isinstance(shown, BalanceResult):
        return "u-line" if shown.legs else "two hands" if shown.starts else "balance"
    if isinstance(shown, SequenceResult):
        return "sequence" if shown.pareto is None else "pareto"

    from linebalance.views.studies import StudyTable

    if isinstance(shown, StudyTable):
        return shown.subject
    raise InputError(
        f"cannot show a {type(shown).__name__}; give a result of balance, sequence or check, "
        "or the table from compare, curve or reproduce"
    )
