"""What every rule says about itself."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.task import Task
from linebalance.core.errors import located

_LISTED = 25

Kept = Collection[tuple[Any, ...]]


class Requirement(NamedTuple):
    """One constraint, as a conflict names it. `key` is its kind, then what picks it out.

    `tasks` are those that it binds, unless it binds them all.
    """

    key: tuple[Any, ...]
    sentence: str
    tasks: tuple[str, ...] = ()


class Part(NamedTuple):
    """What a plan says under a rule, beside each task's station.

    Attributes
    ----------
    name
        The field of `Plan`, and the key of a result.
    column, header
        What a table of tasks calls it: `to_frame` and the CSV file, and the workbook.
    cell
        Its value for the task with this id.
    filled, assumed
        How it is completed in a plan that lacks it, and what is assumed of today's plan.
    """

    name: str
    column: str
    header: str
    cell: Callable[[Plan, str], Any]
    filled: str
    assumed: str = ""


class Column(NamedTuple):
    """A column of a table of stations. It may stand `before_load`, and hold `words`.

    `captions` are what a picture says of each station. With `totalled`, its sum is a key figure.
    """

    header: str
    values: Sequence[Any]
    meaning: str = ""
    before_load: bool = False
    words: bool = False
    captions: Sequence[str] = ()
    totalled: bool = False


class Equipment(NamedTuple):
    """What stations must be fitted with: the types `at` each one, once for each operator."""

    noun: str
    at: Sequence[Sequence[str]]
    operators: Sequence[int]

    @property
    def title(self) -> str:
        return f"{self.noun.capitalize()}s"

    @property
    def needed(self) -> dict[str, int]:
        """How many of each type, the commonest first."""
        counts: Counter[str] = Counter()
        for types, operators in zip(self.at, self.operators, strict=True):
            counts.update(dict.fromkeys(types, operators))
        return dict(counts.most_common())


class Admission(Protocol):
    """The whole-number forms that a rule about a station's tasks can take. Tasks go by id."""

    def limit_total(self, amounts: Sequence[Fraction], limit: Fraction) -> None:
        """A station's total of these amounts, one for each task of the line, has a limit."""

    def limit_kinds(self, kinds: Mapping[str, str], most: int) -> None:
        """Some tasks are of a kind, and a station has tasks of so many kinds at most."""

    def keep_together(self, tasks: Sequence[str]) -> None: ...

    def keep_apart(self, tasks: Sequence[str]) -> None: ...

    def allow_only(self, task: str, stations: Collection[int]) -> None: ...

    def bar(self, tasks: Iterable[str], station: int) -> None: ...


class Rule(ABC):
    """Something that a line may ask of its plans, beyond precedence and one load a station.

    The checker alone does not ask these objects, so that it shares no logic with the methods.

    Attributes
    ----------
    name
        What `Line.constraints`, a method's row and a refusal call it.
    line_type
        Whether it makes the line more than straight, with a fixed time for each task.
    keys, task_keys
        Its keys, which are fields of `Line` and of `Task`.
    parts
        What it adds to a plan.
    place, kept
        For a verdict, as in "on a U-line" and in "keeping to the groups".
    refuses
        The objectives that have no meaning beside it.
    family
        The module of `linebalance.balancing` that has methods of its own for such a line.
    """

    name: str
    line_type = False
    keys: tuple[Key, ...] = ()
    task_keys: tuple[Key, ...] = ()
    parts: tuple[Part, ...] = ()
    place = ""
    kept = ""
    refuses: tuple[str, ...] = ()
    family = ""

    @abstractmethod
    def applies(self, line: Line) -> bool:
        """Whether it is in force."""

    # Validation. These are asked of every line, and raise `InputError`.

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        """Its `task_keys` in their exact, immutable forms."""
        return {}

    def settle(self, line: Line) -> dict[str, Any]:
        """The same for its `keys` of the kind ``other``, once tasks and other keys are settled."""
        return {}

    def doubts(self, line: Line) -> Iterable[str]:
        """Warnings about data that it leaves unused, or that it lacks."""
        return ()

    # These are asked where it applies.

    def refuse_others(self, line: Line) -> None:
        """Raise `InputError` for a key of the line that has no meaning beside this rule."""
        return

    def refuse_other_types(self, line: Line) -> None:
        """For a rule that goes with no other line type, and not with models."""
        others = [name for name in line.line_types if name != self.name]
        if others or line.models:
            other = others[0] if others else "models"
            raise located(f"{self.name} cannot be combined with {other}", line.source)

    def restrict(self, line: Line, admission: Admission) -> None:
        """Put it in whole numbers, if it limits which tasks a station may hold.

        Rules that change a station's time share one unit, so `build_problem` scales them together.
        """
        return

    def groups(self, line: Line) -> Iterable[Sequence[str]]:
        """Tasks that must share a station. Where it can, the problem makes one task of them."""
        return ()

    def arcs(self, line: Line) -> Iterable[tuple[str, str]]:
        """The precedence that it implies, as pairs of tasks."""
        return ()

    def requirements(self, line: Line) -> Iterable[Requirement]:
        """Each of its constraints that a planner could relax."""
        return ()

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        """Its keys, with only the requirements whose keys are `kept`."""
        return {}

    def relaxed_task(self, task: Task, kept: Kept) -> dict[str, Any]:
        return {}

    def condition(self, line: Line) -> str:
        """For a verdict, after "with", as in "at most 2 operators a station"."""
        return ""

    # Output. These are asked of every line, since a task's data is shown even where it is unused.

    def labels(self, line: Line) -> dict[str, dict[str, Any]]:
        """Columns for a table of tasks: by the column's name, and then by task id."""
        return {}

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterable[Column]:
        """What it adds to a table of stations."""
        return ()

    def equipment(self, figures: Figures) -> Equipment | None:
        return None


def of_station(values: Sequence[Any] | None, plan: Plan, task: str) -> Any:
    """From a value for each station, that of a task's."""
    station = plan.assignment[task]
    return values[station - 1] if values and 1 <= station <= len(values) else None


def named_tasks(names: Sequence[str], last: str = "and") -> str:
    return f"{'tasks' if len(names) > 1 and last == 'and' else 'task'} {in_words(names, last)}"


def in_words(items: Sequence[object], last: str) -> str:
    words = [str(item) for item in items]
    if len(words) > _LISTED + 1:
        words[_LISTED:] = [f"{len(words) - _LISTED} others"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
