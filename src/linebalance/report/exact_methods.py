"""The sections that show how an exact method works, for a small line."""

from collections.abc import Iterator
from contextlib import suppress

from linebalance.balancing.result import BalanceResult
from linebalance.report.page import Picture, Section
from linebalance.teaching.search import NotShown
from linebalance.views import exact_methods as views

# A planner's report on a longer line is better without.
_MOST_TASKS = 30


def sections(result: BalanceResult) -> Iterator[Section]:
    for kind in views.kinds_for(result) if len(result.line.tasks) <= _MOST_TASKS else ():
        with suppress(NotShown):
            view = views.view_of(result, kind)
            yield Section(view.heading, view.sentences, pictures=[Picture(result, kind, view.key)])
