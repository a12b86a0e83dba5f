"""From a page's content to HTML."""

from base64 import b64encode
from functools import cache
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined

from linebalance import plots
from linebalance.core.version import VERSION
from linebalance.report.page import Page, Picture
from linebalance.views import wording


def render(template: str, page: Page) -> str:
    return render_file(template, page=page)


def render_file(template: str, **values: object) -> str:
    """A template is named by its path in the package, or by its name alone if it is a report's."""
    return wording.printable(_environment().get_template(template).render(values))


def _source(template: str) -> str:
    home = files("linebalance" if "/" in template else "linebalance.report")
    return home.joinpath(template).read_text("utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_source),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = VERSION
    environment.filters.update(cell=wording.cell, embedded=embedded)
    return environment


def embedded(picture: Picture) -> str:
    """The plot as an image's address, or nothing where there is nothing to draw."""
    from linebalance.plots.canvas import as_svg

    try:
        figure = plots.plot(picture.result, picture.kind)
    except plots.NothingToDraw:
        return ""
    return f"data:image/svg+xml;base64,{b64encode(as_svg(figure)).decode()}"
