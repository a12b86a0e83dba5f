"""Which plots there are."""

from typing import Any

from linebalance.core.errors import InputError

SUFFIXES = (".png", ".svg", ".pdf")
_OF_ANY_SOLVE = {"progress": "solving:progress", "convergence": "solving:convergence"}
_OF_A_BALANCE = {"precedence": "precedence:precedence", "layout": "layout:layout", **_OF_ANY_SOLVE}
_OF_A_SEQUENCE = {"movement": "conveyor:movement", "parts": "conveyor:parts", **_OF_ANY_SOLVE}


# For each subject, its plots as "module:function". The first is the default.
KINDS = {
    "balance": {"loads": "loads:loads", **_OF_A_BALANCE},
    "u-line": {"layout": "layout:layout", "loads": "loads:loads", **_OF_A_BALANCE},
    "sequence": {**_OF_A_SEQUENCE, "pareto": "conveyor:pareto"},
    "pareto": {"pareto": "conveyor:pareto", **_OF_A_SEQUENCE},
    "curve": {"curve": "studies:curve"},
    "moves": {"moves": "studies:moves"},
    "compare": {"compare": "studies:compare"},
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


def is_check(result: Any) -> bool:
    return hasattr(result, "violations") and not hasattr(result, "attrs")


def subject_of(result: Any) -> str:
    """The key of `KINDS` for a result or a table."""
    if hasattr(result, "attrs"):
        if result.attrs.get("kind") in KINDS:
            return str(result.attrs["kind"])
    elif hasattr(result, "line") and hasattr(result, "assignment"):
        return "u-line" if result.line.layout == "u" else "balance"
    elif hasattr(result, "pareto"):
        return "sequence" if result.pareto is None else "pareto"
    raise InputError(
        f"cannot show a {type(result).__name__}; give a result of balance, sequence or check, "
        "or the table from compare, curve or reproduce"
    )
