"""Limits on a station's total of the parts' volume, or of any other attribute."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Admission, Kept, Requirement, Rule
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import pairs, per_model, spelt_as
from linebalance.core.numbers import amount, show


class VolumeLimit(Rule):
    name = "volume_limit"
    keys = (Key("volume_limit", "amount", "The space for parts at each station.", "VOLUME"),)
    task_keys = (Key("volume"),)
    kept = "the volume limit"

    def applies(self, line: Line) -> bool:
        return line.volume_limit is not None

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        return {"volume": per_model(task.volume, "volume", task, models, *where)}

    def restrict(self, line: Line, admission: Admission) -> None:
        assert line.volume_limit is not None
        admission.limit_total([task.total_volume for task in line.tasks], line.volume_limit)

    def requirements(self, line: Line) -> Iterator[Requirement]:
        assert line.volume_limit is not None
        uses = {task.id: task.total_volume for task in line.tasks}
        yield Requirement(("volume_limit",), _at_most("the parts volume", line.volume_limit, uses))

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        return {} if ("volume_limit",) in kept else {"volume_limit": None}


class AttributeLimits(Rule):
    name = "attribute_limits"
    keys = (Key("attribute_limits", shape=dict[Any, Any]),)
    task_keys = (Key("attributes", shape=dict[Any, Any]),)
    kept = "the attribute limits"

    def applies(self, line: Line) -> bool:
        return bool(line.attribute_limits)

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        attributes = {
            str(name): amount(value, f"attribute {name} of task {task.id}", *where)
            for name, value in pairs(task.attributes, f"the attributes of task {task.id}", *where)
        }
        return {"attributes": attributes}

    def settle(self, line: Line) -> dict[str, Any]:
        known = {name for task in line.tasks for name in task.attributes}
        limits = {
            spelt_as(str(name), known): amount(limit, f"the limit of attribute {name}", line.source)
            for name, limit in pairs(line.attribute_limits, "attribute_limits", line.source)
        }
        return {"attribute_limits": limits}

    def doubts(self, line: Line) -> Iterator[str]:
        for name in line.attribute_limits:
            if not any(name in task.attributes for task in line.tasks):
                yield f"the limit on {name} limits nothing, because no task has that attribute"

    def restrict(self, line: Line, admission: Admission) -> None:
        for name, limit in line.attribute_limits.items():
            admission.limit_total(list(_uses(line, name).values()), limit)

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for name, limit in line.attribute_limits.items():
            sentence = _at_most(f"attribute {name}", limit, _uses(line, name))
            yield Requirement(("limit", name), sentence)

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        limits = line.attribute_limits.items()
        return {
            "attribute_limits": {name: most for name, most in limits if ("limit", name) in kept}
        }


def _uses(line: Line, attribute: str) -> dict[str, Fraction]:
    return {task.id: task.attributes.get(attribute, Fraction(0)) for task in line.tasks}


def _at_most(what: str, limit: Fraction, uses: Mapping[str, Fraction]) -> str:
    """It names the largest task, if that passes the limit all by itself."""
    sentence = f"{what} must be at most {show(limit)} at each station"
    largest = max(uses, key=uses.__getitem__)
    if uses[largest] > limit:
        sentence += f", and task {largest} alone needs {show(uses[largest])}"
    return sentence
