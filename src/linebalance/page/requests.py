"""What the page sends. A request states its whole question, so that undoing is the page's affair.

Nothing here can name a path or code: files go by the id of their upload.
"""

from typing import Any

from msgspec import Struct

from linebalance.core.options import DEFAULT_TIME_LIMIT


class CellEdit(Struct, frozen=True):
    """A row goes by the key that the grid gave it."""

    row: str
    column: int
    text: str


class SourceRequest(Struct, frozen=True):
    """A file, with the options of `read_line` as text, and the changes made to its table."""

    file: str
    options: dict[str, str] = {}
    columns: dict[str, str] = {}
    edits: list[CellEdit] = []
    left_out: list[str] = []


class QuestionRequest(Struct, frozen=True):
    """`keys` replace the file's own, and an empty one removes it. `pins` gives tasks' stations."""

    source: SourceRequest
    keys: dict[str, str] = {}
    pins: dict[str, int] = {}


class GivenPlan(Struct, frozen=True):
    """Each station's tasks in their order, or a mix's launch order.

    `parts` are the plan's other parts, by name. The checker completes those that are left out.
    `solve` is the id of the solve that found it.
    """

    stations: list[list[str]] = []
    sequence: list[str] = []
    parts: dict[str, Any] = {}
    solve: str = ""


class AboutPlan(Struct, frozen=True):
    question: QuestionRequest
    plan: GivenPlan


class AboutTask(AboutPlan, frozen=True):
    """`joined` has, for each station that is asked about, its tasks once `task` has joined them."""

    task: str
    joined: dict[int, list[str]]


class AboutMoves(AboutPlan, frozen=True):
    """With no plan `before`, the moves are from today's."""

    before: GivenPlan | None = None


class AboutFile(Struct, frozen=True):
    question: QuestionRequest
    file: str


class AboutMethod(Struct, frozen=True):
    """`kind` is that of a plot of an exact method."""

    question: QuestionRequest
    kind: str


class SettingsRequest(Struct, frozen=True):
    method: str = "auto"
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0


class SolveOrder(Struct, frozen=True):
    question: QuestionRequest
    settings: SettingsRequest = SettingsRequest()


class Download(AboutPlan, frozen=True):
    kind: str = ""
    settings: SettingsRequest = SettingsRequest()
