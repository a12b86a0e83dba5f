"""Two at a station: the two sides of a two-sided line, or a worker and a cobot.

Both kinds schedule a station's tasks on two hands, which work on the same unit at once.
"""

import re
from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Kept, Part, Requirement, Rule
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import counted, located
from linebalance.core.numbers import amount, plain

EITHER = "either"
_SPELLINGS = {
    "left": "l|lh|lhs|lt|lft|links|li|gauche|izquierda|izquierdo|esquerda|sinistra|sx|左|左侧|左側",
    "right": "r|rh|rhs|rt|rgt|rechts|re|droite|derecha|derecho|direita|destra|dx|右|右侧|右側",
    EITHER: (
        "|e|any|eh|none|n a|na|free|l r|r l|lh rh|rh lh|left right|l or r|lh or rh|left or right|"
        "egal|beliebig|indifferent|indifférent|cualquiera|任意"
    ),
    "both": "b|bh|l and r|lh and rh|left and right|beide|beidseitig|ambos|les deux|两侧|両側",
}
_SIDES = {word: side for side, words in _SPELLINGS.items() for word in (side, *words.split("|"))}


def side_named(text: Any) -> str:
    """The side that "LH" or "Left side" means. An unknown word stays as it is."""
    given = "" if text is None else str(text).strip()
    spoken = re.findall(r"\w+", re.sub(r"[&+]", " and ", given.casefold()))
    words = [word for word in spoken if word not in ("side", "sides", "hand", "only")]
    says_nothing = not words and given.strip("-–—")
    return given if says_nothing else _SIDES.get(" ".join(words), given)


def _start(plan: Plan, task: str) -> float | None:
    start = (plan.starts or {}).get(task)
    return None if start is None else plain(start)


_STARTS = Part(
    "starts", "start", "Start in cycle", _start, "each station gets its shortest schedule"
)


class TwoHands(Rule):
    """What both kinds share. `hands` are the names of the two, as a timeline's rows show them."""

    line_type, family = True, "hands"
    refuses = ("smooth", "moves", "overload", "cost", "idle")
    hands: tuple[str, str]

    def refuse_others(self, line: Line) -> None:
        self.refuse_other_types(line)
        if line.max_moves is not None:
            raise located(f"{self.name} cannot be combined with max_moves", line.source)

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if not self.applies(line):
            return
        for hand, name in enumerate(self.hands):
            work = [
                sum(slot.end - slot.start for slot in slots if hand in slot.hands)
                for slots in figures.schedules
            ]
            yield Column(name, work, "The time for which this one of a station's two is at work.")
        ends = [max((slot.end for slot in slots), default=0) for slots in figures.schedules]
        yield Column("Ends at", ends, "When the station's last task ends, with all the waits.")


class TwoSided(TwoHands):
    name, place, hands = 'layout = "two-sided"', "on a two-sided line", ("Left", "Right")
    task_keys = (Key("side", shape=str),)
    parts = (
        Part(
            "sides",
            column="side",
            header="Done on side",
            cell=lambda plan, task: (plan.sides or {}).get(task),
            filled="each task is on the side that suits its station best",
            assumed="Today's stations are given their best sides and starts.",
        ),
        _STARTS,
    )

    def applies(self, line: Line) -> bool:
        return line.layout == "two-sided"

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        return {"side": side_named(task.side)}

    def refuse_others(self, line: Line) -> None:
        super().refuse_others(line)
        for task in line.tasks:
            if task.side not in _SPELLINGS:
                cause = f"task {task.id} has the unknown side {task.side!r}"
                hint = "a side is left (L), right (R), either (E) or both (B)"
                raise located(f"{cause}; {hint}", line.source, task.place)

    def doubts(self, line: Line) -> Iterator[str]:
        if not self.applies(line) and any(task.side != EITHER for task in line.tasks):
            yield (
                "the tasks' sides are not used, so any tasks may share a station; "
                "--layout two-sided would use them"
            )

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for task in line.tasks:
            if task.side != EITHER:
                where = "both sides" if task.side == "both" else f"the {task.side} side"
                sentence = f"task {task.id} must be done on {where}"
                yield Requirement(("side", task.id), sentence, (task.id,))

    def relaxed_task(self, task: Task, kept: Kept) -> dict[str, Any]:
        return {} if ("side", task.id) in kept else {"side": EITHER}

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if self.applies(line):
            meaning = "The sides that have a task. A task on both sides is work for each."
            yield Column("Operators", figures.operators, meaning, before_load=True, totalled=True)
        yield from super().columns(line, plan, figures)


class Cobots(TwoHands):
    name, hands = "cobots", ("Worker", "Cobot")
    keys = (Key("cobots", "count", "How many stations may have a cobot.", "N", least=0),)
    task_keys = (Key("cobot_time"), Key("joint_time"))
    parts = (
        Part(
            "modes",
            column="mode",
            header="Done by",
            cell=lambda plan, task: (plan.modes or {}).get(task),
            filled="the cobots go to the stations that need them most",
            assumed="Today's stations are given the cobots, modes and starts that suit them best.",
        ),
        _STARTS,
    )

    def applies(self, line: Line) -> bool:
        return line.cobots is not None

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        given = ((key.name, getattr(task, key.name)) for key in self.task_keys)
        return {
            name: amount(time, f"the {name} of task {task.id}", *where)
            for name, time in given
            if time is not None
        }

    def doubts(self, line: Line) -> Iterator[str]:
        timed = any(task.cobot_times for task in line.tasks)
        if timed and not self.applies(line):
            yield "the tasks' cobot and joint times are not used; --cobots N would use them"
        elif line.cobots and not timed:
            yield "the cobots can do nothing, because no task has a cobot_time or a joint_time"

    def requirements(self, line: Line) -> Iterator[Requirement]:
        yield Requirement(("cobots",), f"the line has {counted(line.cobots or 0, 'cobot')}")

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        return {} if ("cobots",) in kept else {"cobots": min(len(line.tasks), MAX_TASKS)}

    def condition(self, line: Line) -> str:
        return f"at most {counted(line.cobots, 'cobot')}" if line.cobots else "no cobot"

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if self.applies(line):
            cobots = [int(any(1 in slot.hands for slot in slots)) for slots in figures.schedules]
            meaning = "1 where the station has a cobot. The load is its worker's."
            yield Column("Cobots", cobots, meaning, before_load=True, totalled=True)
        yield from (
            each for each in super().columns(line, plan, figures) if each.header != "Worker"
        )
