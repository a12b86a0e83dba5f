"""Writing a model to a file that any solver reads."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable, replacing

_FORMATS = (".lp", ".mps")
_LONGEST_NAME = 80


def check_model_path(path: PathLike) -> None:
    """Refuse a destination before the model is built."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise located(f"a model file must end in {' or '.join(_FORMATS)}", str(path))
    check_writable(path)


def write_model(model: Any, path: PathLike) -> None:
    """Write a Pyomo model as an LP or MPS file, whole or not at all.

    Parameters
    ----------
    model
        Any linear Pyomo model. As in `solve_model`, its logic, sets and domains become rows.
    path
        Ends in ``.lp`` or ``.mps``. Names in it are the model's, such as ``z(b_2)``, in ASCII.

    Raises
    ------
    InputError
        For another suffix, a place that cannot be written, or anything in the model that the
        file cannot hold.
    """
    import pyomo.environ  # noqa: F401 (registers the writers)
    from pyomo.opt import ProblemFormat

    from linebalance.milp.program import maximises
    from linebalance.milp.users.plain import as_plain_rows

    check_model_path(path)
    model = as_plain_rows(model)
    kind = ProblemFormat.mps if Path(path).suffix.lower() == ".mps" else ProblemFormat.cpxlp
    options: dict[str, Any] = {"labeler": _labeler()}
    if kind == ProblemFormat.mps and not maximises(model):
        options["skip_objective_sense"] = True  # an extension that some readers refuse
    with replacing(path) as unfinished:
        model.write(str(unfinished), format=kind, io_options=options)


def _labeler() -> Callable[[Any], str]:
    """Unique ASCII names, whatever text the task ids hold."""
    taken: set[str] = set()

    def label(component: Any) -> str:
        text = unicodedata.normalize("NFKD", component.name).replace("'", "")
        text = text.replace("[", "(").replace("]", ")")
        name = re.sub(r"[^A-Za-z0-9()]+", "_", text)[:_LONGEST_NAME]
        while name in taken:
            name += f"_{len(taken)}"
        taken.add(name)
        return name

    return label
