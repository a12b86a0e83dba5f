"""Studies: methods side by side, the papers' cases, random problems and campaigns."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linebalance.benchmarks.campaign.runner import bench as bench
    from linebalance.benchmarks.campaign.summary import summarize as summarize
    from linebalance.benchmarks.comparison import compare as compare
    from linebalance.benchmarks.generate import generate_line as generate_line
    from linebalance.benchmarks.generate import generate_mix as generate_mix
    from linebalance.benchmarks.papers.reproduction import reproduce as reproduce
    from linebalance.benchmarks.station_curve import curve as curve

# No module is named like a function here: importing it would replace the function.
_HOMES = {
    "bench": "campaign.runner",
    "compare": "comparison",
    "curve": "station_curve",
    "generate_line": "generate",
    "generate_mix": "generate",
    "reproduce": "papers.reproduction",
    "summarize": "campaign.summary",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
