"""What the four papers' modules share: a description, the bundled cases and the solves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import resources
from typing import Any, NamedTuple, TypeVar

import linebalance as lb
from linebalance.benchmarks.papers.figures import Figure
from linebalance.core.result import Result
from linebalance.problems import solver_for

Solved = TypeVar("Solved", bound=Result)
Section = Callable[["Study"], Iterator[Figure]]

# No solve needs nearly this long. It only keeps a very slow machine from waiting for ever.
_TIME_LIMIT = 30.0


class Paper(NamedTuple):
    """A paper, with the function that fills each of its tables under the table's heading."""

    key: str
    title: str
    citation: str
    summary: str
    sections: dict[str, Section]


class Results:
    """The results worth a picture. pandas often copies `attrs` deeply; this stays as it is."""

    def __init__(self) -> None:
        self._items: list[tuple[str, str, Any]] = []

    def add(self, paper: str, caption: str, result: Result) -> None:
        self._items.append((paper, caption, result))

    def items(self) -> list[tuple[str, str, Any]]:
        """Each result with its paper's key and its caption."""
        return list(self._items)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Results":
        return self


@dataclass
class Study:
    """The solves for one paper. Ctrl-C during any of them ends the study."""

    paper: str
    seed: int = 0
    threads: int | None = None
    progress: Callable[[str], None] | None = None
    results: Results = field(default_factory=Results)

    def balance(self, line: "lb.Line", method: str = "milp", **options: Any) -> "lb.BalanceResult":
        """The MILP proves these cases in less time than the search would take to compile."""
        return self._solve(line, method, **options)

    def sequence(self, mix: "lb.Mix", method: str = "auto", **options: Any) -> "lb.SequenceResult":
        return self._solve(mix, method, **options)

    def seeds(self, count: int) -> range:
        return range(self.seed, self.seed + count)

    def picture(self, caption: str, result: Solved) -> Solved:
        """Keep a result for the plots."""
        self.results.add(self.paper, caption, result)
        return result

    def _solve(self, problem: "lb.Line | lb.Mix", method: str, **options: Any) -> Any:
        if self.progress is not None:
            self.progress(f"{problem.name}, {method}")
        family = solver_for(problem)
        family.prepare(method)
        settings = {"seed": self.seed, "threads": self.threads, "time_limit": _TIME_LIMIT}
        result = family.solve(problem, method=method, **settings | options)
        if result.interrupted:
            raise KeyboardInterrupt
        return result


def bundled(name: str, read: Callable[[Any], Any]) -> Any:
    """One of the example problems."""
    with resources.as_file(resources.files("linebalance.examples") / name) as path:
        return read(path)
