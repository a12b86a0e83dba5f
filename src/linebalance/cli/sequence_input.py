"""What `linebalance sequence` is given: a mix, or a line that becomes one by being balanced."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import linebalance as lb
from linebalance.balancing.question import with_keys
from linebalance.cli import balance_view, output, progress
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.objectives.overload import OVERLOAD
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.errors import InputError, located
from linebalance.core.options import Options
from linebalance.core.sequencing.balanced import require_sequenceable
from linebalance.formats.problems import holds_mix, read_problem
from linebalance.sequencing.handover import mix_from_saved_plan
from linebalance.sequencing.methods import resolve
from linebalance.views import verdicts


@dataclass(frozen=True)
class Request:
    """`keys` are a sequencing file's; `goal`, `line_keys` and `solving` are for `balance`."""

    reading: dict[str, Any]
    keys: dict[str, Any]
    plan: Path | None
    goal: dict[str, Any]
    line_keys: dict[str, Any]
    solving: dict[str, Any]
    as_json: bool

    def say(self, sentence: str) -> None:
        (output.tell if self.as_json else output.say)(sentence, "dim")


def check_method(method: str, **settings: Any) -> None:
    """Refuse a bad method or option before a line is balanced for it."""
    resolve(method).admit(Options(**settings))


def load(file: Path, request: Request) -> tuple["lb.Mix | None", "lb.BalanceResult | None"]:
    """The mix, and the balance behind it if one was made. No mix if that found no plan."""
    balanced = None
    if holds_mix(file, expected=True, **request.reading):
        _refuse_balancing_flags(file, request)
        mix = read_problem(file, expected=lb.Mix, **request.reading, **request.keys)
        assert isinstance(mix, lb.Mix)
    else:
        line, goal = _question(lb.read_line(file, **request.reading), request)
        request.say(line.reading)
        if request.plan is not None:
            saved = None if _means_today(request.plan, file, line) else request.plan
            mix = mix_from_saved_plan(line, saved, goal, **request.keys)
        else:
            balanced = _balance(line, goal, request)
            if balanced.assignment is None:
                return None, balanced
            mix = lb.Mix.from_balance(balanced, **request.keys)
    request.say(mix.reading)
    return mix, balanced


def _means_today(plan: Path, file: Path, line: "lb.Line") -> bool:
    """Today's stations are asked for by the word "today", or by the line's own file."""
    if not plan.exists():
        return str(plan) == "today"
    return line.current_plan is not None and plan.samefile(file)


def _question(line: "lb.Line", request: Request) -> tuple["lb.Line", Goal | None]:
    """The line with the command's keys. A new balance keeps the models' overload low by default."""
    keys = dict(request.line_keys)
    for name in ("minimize", "then"):
        if request.plan is not None and name in keys:
            raise InputError(f"--{name} is for a new balance, and --plan gives a saved one")
    if wants_no_second := keys.get("then") == "none":
        del keys["then"]
    line, goal = with_keys(line, **keys, **request.goal)
    require_sequenceable(line)
    if request.plan is not None:
        return line.replace(minimize=None, then=None), goal
    if wants_no_second:
        return line.replace(then=None), goal
    if line.then is None:
        with suppress(InputError):  # It may be the first objective, or lack its cycle time.
            evened = line.replace(then=OVERLOAD.name)
            refuse_missing(evened, goal or choose_goal(line))
            return evened, goal
    return line, goal


def _balance(line: "lb.Line", goal: Goal | None, request: Request) -> "lb.BalanceResult":
    with progress.solving(request.solving["time_limit"], "balance") as update:
        balanced = lb.balance(line, **vars(goal or Goal()), **request.solving, progress=update)
    if request.as_json:
        output.tell(f"Balance. {verdicts.verdict(balanced)}", "")
    else:
        balance_view.show(balanced)
        output.say()
    return balanced


def _refuse_balancing_flags(file: Path, request: Request) -> None:
    for name in ["plan"] * (request.plan is not None) + [*request.goal, *request.line_keys]:
        flag = f"--{name.replace('_', '-')}"
        raise located(f"{flag} is for a line of tasks, and this is a mix", str(file))
