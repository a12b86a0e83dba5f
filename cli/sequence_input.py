"""What `linebalance sequence` is given: a mix, or a line that becomes one by being balanced."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import linebalance as lb
from linebalance.cli import progress
from linebalance.core.errors import located
from linebalance.core.options import Options
from linebalance.core.sequencing.balanced import require_models
from linebalance.formats.problems import holds_mix, read_problem
from linebalance.sequencing.handover import mix_from_saved_plan
from linebalance.sequencing.methods import resolve
from linebalance.views import balance_summary as summary


@dataclass(frozen=True)
class Request:
    """`keys` are those of a sequencing file; `solving` holds the options for `balance`."""

    reading: dict[str, Any]
    keys: dict[str, Any]
    plan: Path | None
    goal: dict[str, Any]
    solving: dict[str, Any]
    say: Callable[[str, str], None]


def check_method(method: str, **settings: Any) -> None:
    """Refuse a bad method or option before a line is balanced for it."""
    resolve(method).admit(Options(**settings))


def load(file: Path, request: Request) -> tuple["lb.Mix | None", "lb.BalanceResult | None"]:
    """The mix, and the balance behind it if one was made. No mix if that found no plan."""
    balanced = None
    if holds_mix(file, **request.reading):
        _refuse_balancing_flags(file, request)
        mix = read_problem(file, **request.reading, **request.keys)
        assert isinstance(mix, lb.Mix)
    else:
        line = lb.read_line(file, **request.reading)
        require_models(line)
        request.say(line.reading, "dim")
        if request.plan is not None:
            mix = mix_from_saved_plan(line, request.plan, **request.goal, **request.keys)
        else:
            with progress.solving(request.solving["time_limit"], "balance") as update:
                balanced = lb.balance(line, **request.goal, **request.solving, progress=update)
            request.say(f"Balance. {summary.verdict(balanced)}", "")
            for sentence in balanced.conflict or ():
                request.say(f"  - {sentence}", "")
            if balanced.assignment is None:
                return None, balanced
            mix = lb.Mix.from_balance(balanced, **request.keys)
    request.say(mix.reading, "dim")
    return mix, balanced


def _refuse_balancing_flags(file: Path, request: Request) -> None:
    for name in ["plan"] * (request.plan is not None) + list(request.goal):
        flag = f"--{name.replace('_', '-')}"
        raise located(f"{flag} is for a line of tasks, and this is a mix", str(file))
