"""The least of the stations' largest total of an attribute, or of the parts' volume."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.build import LARGEST_TOTAL, too_fine
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.balancing.rules.base import Column, in_words
from linebalance.core.balancing.station_rules import station_totals
from linebalance.core.errors import located
from linebalance.core.numbers import common_unit

PREFIX, VOLUME = "max:", "volume"


@dataclass(frozen=True, eq=False)
class LargestTotal(Measure):
    """`amounts` has each task's."""

    amounts: Ints
    unit: Fraction

    def of(self, problem: Problem, placement: Placement) -> int:
        return int(station_totals(placement.station, self.amounts).max())

    def least(self, stations: int) -> int:
        """The mean; and of the k x stations + 1 largest amounts, some station has k + 1."""
        falling = sorted(self.amounts.tolist(), reverse=True)
        ends = range(1, len(falling) + 1, stations)
        crowded = (sum(falling[end - k - 1 : end]) for k, end in enumerate(ends))
        return max(-(-sum(falling) // stations), *crowded)


class Largest(Objective):
    def __init__(self, attribute: str) -> None:
        self.name, self.attribute = PREFIX + attribute, attribute
        self.words = Words(
            label=f"largest {attribute} at a station",
            best=f"least {attribute} at the worst station",
            reached=f"{attribute} of {{}} at the worst station",
            better=f"has less {attribute} at its worst station",
            needs=f"has a station with {attribute} of {{}} or more",
            kind="number",
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Largest) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return max(self._totals(line, figures))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> LargestTotal:
        line = problem.line
        given = self.amounts(line)
        unit = common_unit(given.values())
        amounts = [sum(given[name] for name in names) // unit for names in problem.members]
        if sum(amounts) > LARGEST_TOTAL:
            raise too_fine(line, "volumes or attributes")
        return LargestTotal(np.array(amounts, np.int64), unit)

    def amounts(self, line: Line) -> dict[str, Fraction]:
        """By task id."""
        if self._is_volume(line):
            return {task.id: task.total_volume for task in line.tasks}
        return {task.id: task.attributes.get(self.attribute, Fraction(0)) for task in line.tasks}

    def limited(self, line: Line, goal: Goal, value: Fraction) -> tuple[Line, Goal]:
        if self._is_volume(line):
            limit = value if line.volume_limit is None else min(value, line.volume_limit)
            return line.replace(volume_limit=limit), goal
        limit = min(value, line.attribute_limits.get(self.attribute, value))
        return line.replace(attribute_limits={**line.attribute_limits, self.attribute: limit}), goal

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        known = list(dict.fromkeys(name for task in line.tasks for name in task.attributes))
        if any(task.total_volume for task in line.tasks):
            known.append(VOLUME)
        if self.attribute in known:
            return
        what = "a volume" if self.attribute == VOLUME else f"the attribute {self.attribute}"
        key = "a volume" if self.attribute == VOLUME else f"attributes = {{ {self.attribute} = 3 }}"
        hint = f"give the table a {self.attribute} column, or the tasks {key}"
        if meant := get_close_matches(self.attribute, known, 1):
            hint = f"did you mean {PREFIX}{meant[0]}? If not, {hint}"
        elif known:
            hint = f"they have {in_words(known, 'and')}. For another, {hint}"
        raise located(f"{asked} needs {what}, and no task has it; {hint}", line.source)

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if not self._is_volume(line):  # every table of stations shows the volumes
            header = self.attribute[:1].upper() + self.attribute[1:]
            meaning = f"The total {self.attribute} of the station's tasks."
            yield Column(header, self._totals(line, figures), meaning)

    def _is_volume(self, line: Line) -> bool:
        return self.attribute == VOLUME and not any(VOLUME in t.attributes for t in line.tasks)

    def _totals(self, line: Line, figures: Figures) -> tuple[Fraction, ...]:
        return figures.volumes if self._is_volume(line) else figures.attributes[self.attribute]
