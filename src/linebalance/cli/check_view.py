"""A checked plan on the terminal."""

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.cli import balance_view, output, station_table
from linebalance.views import wording
from linebalance.views.sequence_summary import cost_of_repeats, warnings


def show(result: CheckResult) -> None:
    plan = result.plan
    if isinstance(plan, BalanceResult):
        balance_view.heading(plan)
        if plan.figures is not None:
            station_table.show(plan)
        if plan.objective is not None:
            balance_view.totals(plan)
    elif plan.sequence is not None:
        output.say(f"Sequence: {wording.one_line(' '.join(plan.sequence))}")
        output.say(
            f"Utility time {wording.amount(plan.utility_time, plan.mix.unit)}, part smoothing "
            f"{wording.number(plan.part_smoothing)}, {plan.mix.boundaries} stations"
        )
    balance_view.bullets(result.violations)
    balance_view.warn(plan.warnings if isinstance(plan, BalanceResult) else warnings(plan))
    output.say(result.verdict, output.STATUS_STYLES[result.status])
    for said in () if isinstance(plan, BalanceResult) else cost_of_repeats(plan):
        output.say(said, "yellow")
    if result.best is not None and result.proved_by:
        output.say(wording.credit(result.best), "dim")
    for note in result.notes:
        output.say(f"Note: {note}")
