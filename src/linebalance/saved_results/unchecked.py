"""A saved result whose problem is not at hand."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from linebalance.core.result import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class UncheckedResult(Result):
    """What the file says, with each of its keys as an attribute. Nothing has checked it again.

    It serves as a plan for `check` and as a `start`, both of which do check it.
    """

    saved: Mapping[str, Any] = field(repr=False)

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("saved", ()):
            return self.saved[name]
        raise AttributeError(
            f"this result has no {name}; figures and pictures that its file lacks need "
            "read_result(path, problem)"
        )

    @property
    def problem_hash(self) -> str:
        return str(self.saved.get("problem_hash", ""))

    def to_dict(self) -> dict[str, Any]:
        """The keys of its file."""
        return copy.deepcopy(dict(self.saved))

    def to_frame(self) -> "pd.DataFrame":
        """A row per task with its station, or per unit with its model."""
        import pandas as pd

        if self.saved.get("sequence"):
            return pd.DataFrame(enumerate(self.sequence, 1), columns=["position", "model"])
        rows = sorted((self.saved.get("assignment") or {}).items(), key=lambda row: row[1])
        return pd.DataFrame(rows, columns=["task", "station"])
