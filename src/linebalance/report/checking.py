"""The page for a checked plan: the plan's own page, under the checker's verdict."""

from dataclasses import replace

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.modelling.result import AssignmentResult
from linebalance.report import assignment, balancing, sequencing
from linebalance.report.page import Page, Picture, Section, how_solved
from linebalance.views.sequence_summary import cost_of_repeats


def page(result: CheckResult) -> Page:
    plan, best, verdict = result.plan, result.best, [result.verdict]
    if isinstance(plan, AssignmentResult):
        own, reading = assignment.page(plan), plan.line.reading
    elif isinstance(plan, BalanceResult):
        own, reading = balancing.page(plan), plan.line.reading
    else:
        own, reading = sequencing.page(plan), plan.mix.reading
        verdict += cost_of_repeats(plan)
    *sections, _ = own.sections
    if best is None:
        broken = Section("Rules that the plan breaks", bullets=result.violations, in_summary=True)
        about = Section("How it was checked", [f"Read as: {reading}"] * bool(reading), result.notes)
        sections = [broken, *sections, *[about] * bool(reading or result.notes)]
    else:
        if best.objective not in (None, result.objective):
            picture = Picture(best, None, "The best plan that was found for the same question.")
            sections.append(Section("A better plan", pictures=[picture]))
        solved = how_solved(best, reading)
        sections.append(replace(solved, heading="How the bound was found", bullets=result.notes))
    return replace(own, verdict=verdict, sections=sections)
