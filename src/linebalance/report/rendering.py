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
    return wording.printable(_environment().get_template(template).render(page=page))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(lambda name: (files("linebalance.report") / name).read_text("utf-8")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = VERSION
    environment.filters.update(cell=wording.cell, embedded=_embedded)
    return environment


def _embedded(picture: Picture) -> str:
    """The plot as an image's address, or nothing where there is nothing to draw."""
    from linebalance.plots.canvas import as_svg

    try:
        figure = plots.plot(picture.result, picture.kind)
    except plots.NothingToDraw:
        return ""
    return f"data:image/svg+xml;base64,{b64encode(as_svg(figure)).decode()}"
