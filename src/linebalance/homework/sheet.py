"""A student's sheet: one file with the page's components in it. It is given no plan."""

import re
from base64 import b64encode
from functools import cache
from importlib.resources import files

from linebalance.core.balancing.line import Line
from linebalance.core.numbers import plain
from linebalance.homework.roster import file_stem
from linebalance.page.description import diagram
from linebalance.report.rendering import render_file

_COMPONENTS = "page/static/components"
_IMPORTED_FILE = re.compile(r'^(import .* from ")[./\w]*/(\w+\.js";)$', re.MULTILINE)


def sheet_page(student: str, line: Line) -> str:
    problem = {
        "student": student,
        "file": f"{file_stem(student)}.json",
        "cycle": plain(line.cycle_time or 0),
        "unit": line.unit,
        "tasks": [
            {"id": t.id, "time": plain(line.mean_times[t.id]), "predecessors": t.predecessors}
            for t in line.tasks
        ],
        "layout": diagram(line),
    }
    styles = _text(f"{_COMPONENTS}/components.css") + _text("homework/sheet.css")
    return render_file("homework/sheet.jinja", problem=problem, styles=styles, modules=_modules())


def _text(path: str) -> str:
    return files("linebalance").joinpath(path).read_text("utf-8")


@cache
def _modules() -> dict[str, str]:
    """An import map of the sheet's script and all that it imports, each as a data address."""
    modules: dict[str, str] = {}
    waiting = {"sheet.js": "homework/sheet.js"}
    while waiting:
        name, path = waiting.popitem()
        source = _text(path)
        script = _IMPORTED_FILE.sub(r"\1\2", source)
        modules[name] = f"data:text/javascript;base64,{b64encode(script.encode()).decode()}"
        imported = (found[2].rstrip('";') for found in _IMPORTED_FILE.finditer(source))
        waiting |= {each: f"{_COMPONENTS}/{each}" for each in imported if each not in modules}
    return modules
