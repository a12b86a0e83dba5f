"""A plan station by station, for the terminal, the plots, the report and the workbook alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.checker.schedules import ways
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.table import second_objective
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Equipment
from linebalance.core.balancing.rules.table import RULES
from linebalance.core.balancing.rules.uncertain import chances
from linebalance.core.balancing.task import Task
from linebalance.views.timelines import Lane, lanes_of
from linebalance.views.wording import number, one_line

_ZERO = Fraction(0)

NEW = "new"
_TODAY = (
    "Today's station that a new one continues. They are paired, in order, in the way that moves "
    "fewest tasks."
)


class Step(NamedTuple):
    """A task at its station. `setup` follows it: after the last, it leads back to the first."""

    task: Task
    time: Fraction
    setup: Fraction
    back: bool


@dataclass(frozen=True)
class StationView:
    """A station as it is shown.

    Attributes
    ----------
    name
        That of today's station that it continues, `NEW`, or "" where none is needed.
    crew, remarks
        What the line's rules say of who works there, and of its load.
    lanes
        With two hands at a station, what each does.
    """

    number: int
    steps: Sequence[Step]
    load: Fraction
    capacity: Fraction
    name: str = ""
    operators: int = 1
    crew: Sequence[str] = ()
    remarks: Sequence[str] = ()
    equipment: Sequence[str] = ()
    margin: float = 0.0
    on_time: float | None = None
    lanes: Sequence[Lane] = ()

    @property
    def setups(self) -> Fraction:
        return sum((step.setup for step in self.steps), _ZERO)

    @property
    def was(self) -> str:
        """The name, where it stands beside the number."""
        return f"was {self.name}" if self.name.isdigit() else self.name

    def leg(self, back: bool) -> list[Step]:
        return [step for step in self.steps if step.back == back]


class Gauge(NamedTuple):
    """What each station uses of something, and each one's limit on it."""

    name: str
    values: Sequence[Fraction]
    limits: Sequence[Fraction] | None


def stations_of(result: BalanceResult) -> list[StationView]:
    """The stations of a result's plan, under today's names. Empty if it has no figures."""
    if result.plan is None or result.figures is None:
        return []
    line, matched = result.line, result.matched or ()
    plain = not line.station_names and all(old == new for new, old in enumerate(matched, 1))
    names = [] if plain else [NEW if old is None else name_today(line, old) for old in matched]
    return describe(line, result.plan, result.figures, names)


def name_today(line: Line, station: int) -> str:
    return one_line(line.station_names.get(station, station))


def describe(line: Line, plan: Plan, figures: Figures, names: Sequence[str]) -> list[StationView]:
    needed, on_time = equipment(figures), chances(figures)
    captioned = [column for column in rule_columns(line, plan, figures) if column.captions]

    def captions(k: int, before_load: bool) -> list[str]:
        said = (column.captions[k] for column in captioned if column.before_load == before_load)
        return list(filter(None, said))

    return [
        StationView(
            number=k + 1,
            steps=[s._replace(time=figures.own_share(k + 1, s.time, len(steps))) for s in steps],
            load=figures.loads[k],
            capacity=figures.cycle_time * figures.operators[k],
            name=_at(names, k, ""),
            operators=figures.operators[k],
            crew=captions(k, before_load=True),
            remarks=captions(k, before_load=False),
            equipment=[name for each in needed for name in each.at[k]],
            margin=float(_at(figures.margins, k, 0)),
            on_time=_at(on_time, k, None),
            lanes=lanes_of(line, _at(figures.schedules, k, ())),
        )
        for k, steps in enumerate(steps_by_station(line, plan, figures.stations))
    ]


def _at(values: Sequence[Any] | None, k: int, default: Any) -> Any:
    return values[k] if values and k < len(values) else default


def steps_by_station(line: Line, plan: Plan, stations: int) -> list[list[Step]]:
    """Each station's tasks in the plan's order, or else in one in which they can be done."""
    turns = {name: place for names in plan.order or () for place, name in enumerate(names)}
    position: Mapping[str, Fraction | int] = plan.starts or turns
    back = {name for name, leg in (plan.legs or {}).items() if leg == "back"}
    at: list[list[Task]] = [[] for _ in range(stations)]
    for task in sorted(line.working_order, key=lambda t: (t.id in back, position.get(t.id, 0))):
        if task.id in plan.assignment:
            at[plan.assignment[task.id] - 1].append(task)
    forward = {(a, b): time for a, b, time in line.setups}
    backward = {(a, b): time for a, b, time in line.backward_setups}

    def step(tasks: list[Task], place: int, worker: str | None) -> Step:
        task, last = tasks[place], place == len(tasks) - 1
        setups, following = (backward, tasks[0]) if last else (forward, tasks[place + 1])
        time = line.mean_times[task.id] if worker is None else task.time_by(worker) or _ZERO
        time = ways(line, task).get(plan.modes.get(task.id, ""), time) if plan.modes else time
        return Step(task, time, setups.get((task.id, following.id), _ZERO), task.id in back)

    return [
        [step(tasks, place, _at(plan.workers, k, None)) for place in range(len(tasks))]
        for k, tasks in enumerate(at)
    ]


def columns(result: BalanceResult, stations: Sequence[StationView]) -> list[Column]:
    """What this kind of line adds to a table of a result's stations."""
    line, plan, figures = result.line, result.plan, result.figures
    if plan is None or figures is None:
        return []
    found = rule_columns(line, plan, figures)
    if any(names := [station.name for station in stations]):
        found.insert(0, Column("Today", names, _TODAY, before_load=True, words=True))
    return found


def rule_columns(line: Line, plan: Plan, figures: Figures) -> list[Column]:
    return [column for rule in RULES for column in rule.columns(line, plan, figures)]


def objective_columns(result: BalanceResult) -> list[Column]:
    """Each station's share in what is minimised, such as its cost."""
    line, plan, figures = result.line, result.plan, result.figures
    if plan is None or figures is None:
        return []
    return [
        column for each in objectives_of(result) for column in each.columns(line, plan, figures)
    ]


def objectives_of(result: BalanceResult) -> list[Objective]:
    """The first, and the second if there is one."""
    second = second_objective(result.line)
    return [result.minimised] if second is None else [result.minimised, second]


def equipment(figures: Figures | None) -> list[Equipment]:
    """What the stations must be fitted with."""
    return [needed for rule in RULES if figures and (needed := rule.equipment(figures))]


def in_order(steps: Sequence[Step]) -> list[str]:
    """The tasks' ids, each with the setup that follows it."""
    return [step.task.id + after(step) for step in steps]


def after(step: Step) -> str:
    return f" (+{number(step.setup)})" if step.setup else ""


def gauges(result: BalanceResult, stations: Sequence[StationView]) -> list[Gauge]:
    """All that a station has besides its load."""
    assert result.figures is not None
    models = [g._replace(name=f"Model {g.name}") for g in model_gauges(result.figures, stations)]
    return [*models, *other_gauges(result)]


def model_gauges(figures: Figures, stations: Sequence[StationView]) -> list[Gauge]:
    """Each model's loads, where there are several models."""
    if len(figures.model_loads) < 2:
        return []
    limits = [station.capacity for station in stations]
    return [Gauge(name, loads, limits) for name, loads in figures.model_loads.items()]


def other_gauges(result: BalanceResult) -> list[Gauge]:
    """The volume, the attributes that have a limit, and each station's share in an objective."""
    line, figures = result.line, result.figures
    assert figures is not None
    found, count = [], figures.stations
    if line.volume_limit is not None or any(figures.volumes):
        limits = None if line.volume_limit is None else [line.volume_limit] * count
        found.append(Gauge("Volume", figures.volumes, limits))
    for name, limit in line.attribute_limits.items():
        found.append(Gauge(name, figures.attributes.get(name, [_ZERO] * count), [limit] * count))
    shown = {gauge.name.casefold() for gauge in found}
    others = (each for each in objective_columns(result) if each.header.casefold() not in shown)
    return found + [Gauge(each.header, each.values, None) for each in others]
