"""Studies: methods compared, the papers' cases, random problems and campaigns."""

from typing import TYPE_CHECKING

from linebalance.core.lazy import exports

if TYPE_CHECKING:
    from linebalance.benchmarks.analysis.summary import summarize as summarize
    from linebalance.benchmarks.campaign.runner import bench as bench
    from linebalance.benchmarks.comparison import compare as compare
    from linebalance.benchmarks.generate import generate_line as generate_line
    from linebalance.benchmarks.generate import generate_mix as generate_mix
    from linebalance.benchmarks.named.fetching import fetch as fetch
    from linebalance.benchmarks.papers.reproduction import reproduce as reproduce
    from linebalance.benchmarks.station_curve import curve as curve

# No module is named like a function here: importing it would replace the function.
_HOMES = {
    "bench": "campaign.runner",
    "compare": "comparison",
    "curve": "station_curve",
    "fetch": "named.fetching",
    "generate_line": "generate",
    "generate_mix": "generate",
    "reproduce": "papers.reproduction",
    "summarize": "analysis.summary",
}

__all__ = list(_HOMES)
__getattr__, __dir__ = exports(__name__, _HOMES)
