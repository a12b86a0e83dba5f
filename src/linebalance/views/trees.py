"""A search tree in words, cut to a readable size, for the terminal, the plots and the report."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from linebalance.views.wording import number

_MOST_BRANCHES, _MOST_SIBLINGS, _DEEPEST = 36, 8, 7

Tone = Literal["plan", "ended", "open", "hidden"]
SPARED = "cut off by the warm start"


@dataclass
class Branch:
    """A node: a choice, a figure on it, and the `reason` why it ends, if it does.

    It is `spared` if a warm start would have cut it off.
    """

    label: str
    figure: str = ""
    reason: str = ""
    tone: Tone = "open"
    children: list["Branch"] = field(default_factory=list)
    spared: bool = False

    @property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    @property
    def has_plan(self) -> bool:
        return self.tone == "plan" or any(child.has_plan for child in self.children)

    @property
    def text(self) -> str:
        said = f"{self.label} ({self.figure})" if self.figure else self.label
        return ": ".join(filter(None, [said, self.reason]))

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"children": [child.to_dict() for child in self.children]}


class TreeView(NamedTuple):
    """Trees under one heading, with how to read them and what follows from them."""

    heading: str
    key: str
    roots: Sequence[Branch]
    conclusion: str
    settled: bool

    @property
    def sentences(self) -> list[str]:
        return [self.conclusion]

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"roots": [root.to_dict() for root in self.roots]}


def top_of(root: Branch) -> Branch:
    """A copy with the top of the tree, level by level, and a count wherever more is left out.

    The way to the last plan is kept as far down as the copy goes.
    """
    top = replace(root, children=[])
    waiting, room = deque([(root, top, 0)]), _MOST_BRANCHES
    while waiting:
        whole, copy, depth = waiting.popleft()
        children = whole.children
        kept = set(range(min(len(children), _MOST_SIBLINGS, max(0, room))))
        kept |= set([n for n, child in enumerate(children) if child.has_plan][-1:])
        if depth == _DEEPEST:
            kept = set()
        room -= len(kept)
        for child in (children[n] for n in sorted(kept)):
            copy.children.append(replace(child, children=[]))
            waiting.append((child, copy.children[-1], depth + 1))
        if hidden := [child for n, child in enumerate(children) if n not in kept]:
            copy.children.append(_counted(hidden))
    return top


def _counted(hidden: list[Branch]) -> Branch:
    count = sum(branch.size for branch in hidden)
    said = f"{number(count)} more {'branch' if count == 1 else 'branches'}, not shown"
    if any(branch.has_plan for branch in hidden):
        said += ", with a plan among them"
    return Branch("", reason=said, tone="hidden", spared=all(each.spared for each in hidden))


def outline(root: Branch, unicode: bool = True) -> Iterator[tuple[str, str, Tone]]:
    """For each branch from the top down: the lines that lead to it, its words and its tone."""
    fork, last, past = ("├─ ", "└─ ", "│  ") if unicode else ("+- ", "`- ", "|  ")

    def below(branch: Branch, indent: str) -> Iterator[tuple[str, str, Tone]]:
        for child in branch.children:
            is_last = child is branch.children[-1]
            cut = f" [{SPARED}]" if child.spared and not branch.spared else ""
            yield indent + (last if is_last else fork), child.text + cut, child.tone
            yield from below(child, indent + ("   " if is_last else past))

    yield "", root.text, root.tone
    yield from below(root, "")
