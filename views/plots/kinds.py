"""Which plots there are."""

from typing import Any

from linebalance.core.errors import InputError

SUFFIXES = (".png", ".svg", ".pdf")
_OF_ANY_SOLVE = {"progress": "solving:progress", "convergence": "solving:convergence"}
_OF_A_SEQUENCE = {"movement": "conveyor:movement", "parts": "conveyor:parts", **_OF_ANY_SOLVE}


# For each subject, its plots as "module:function". The first is the default.
KINDS = {
    "balance": {"loads": "loads:loads", "precedence": "precedence:precedence", **_OF_ANY_SOLVE},
    "sequence": {**_OF_A_SEQUENCE, "pareto": "conveyor:pareto"},
    "pareto": {"pareto": "conveyor:pareto", **_OF_A_SEQUENCE},
    "curve": {"curve": "studies:curve"},
    "compare": {"compare": "studies:compare"},
    "reproduce": {"reproduce": "studies:reproduce"},
}


class NothingToDraw(InputError):
    """The result lacks what the plot shows, as when there is no plan."""


def choose(subject: str, kind: str | None) -> str:
    kinds = KINDS[subject]
    if kind is not None and kind not in kinds:
        raise InputError(f"unknown plot {kind!r}; choose from {', '.join(kinds)}")
    return kinds[kind or next(iter(kinds))]


def subject_of(result: Any) -> str:
    """The key of `KINDS` for a result or a table."""
    if hasattr(result, "attrs"):
        if result.attrs.get("kind") in KINDS:
            return str(result.attrs["kind"])
    elif hasattr(result, "line") and hasattr(result, "assignment"):
        return "balance"
    elif hasattr(result, "pareto"):
        return "sequence" if result.pareto is None else "pareto"
    raise InputError(
        f"cannot show a {type(result).__name__}; give a result of balance or sequence, "
        "or the table from compare, curve or reproduce"
    )
