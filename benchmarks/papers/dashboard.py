"""A genetic algorithm with annealing, on a dashboard in two models with a limit on parts volume."""

from collections.abc import Iterator
from statistics import fmean, median

import linebalance as lb
from linebalance.benchmarks.papers.figures import (
    Figure,
    at_most,
    claim,
    gap_to_optimum,
    in_percent,
    incomparable,
    proven,
    same,
    unprinted,
)
from linebalance.benchmarks.papers.study import Paper, Study, bundled
from linebalance.views.wording import number

_RUNS = 10
_CONVERGED_WITHIN = 40
# The paper lists OP11(b) and OP1(b) twice each, and OP11(a) never. The first OP11(b) is read as it.
_PRINTED_PLAN = (
    "2a 3a 4a 5a 6a 2b 3b 4b 5b",
    "7a 9a 11a 13a 15a",
    "8a 10a 12a 14a 6b 7b 9b 12b 15b",
    "1a 16a 1b 8b 10b 11b 13b 14b 16b",
)


def _jobs() -> "lb.Line":
    return bundled("dashboard-jobs.toml", lb.read_line)


def _shared_tasks(study: Study) -> Iterator[Figure]:
    line = bundled("dashboard.toml", lb.read_line)
    best = study.picture("16 shared tasks", study.balance(line))
    unlimited = study.balance(line.replace(volume_limit=None))
    yield proven(at_most("Fewest stations", "4", best.stations), best.status == "optimal")
    yield same(
        "Efficiency, %",
        "97.85",
        in_percent(best.efficiency),
        "In the paper's equations the two models share each task, which halves the work that its "
        "results count. Volume, not time, then sets the number of stations.",
    )
    yield proven(
        unprinted("Fewest stations without the volume limit", unlimited.stations),
        unlimited.status == "optimal",
    )


def _separate_jobs(study: Study) -> Iterator[Figure]:
    line = _jobs()
    best = study.picture("32 separate jobs, smoothest plan", study.balance(line, smooth=True))
    work = number(sum(line.mean_times.values()))
    yield proven(at_most("Fewest stations", "4", best.stations), best.status == "optimal")
    yield same(
        "Efficiency, %",
        "97.85",
        in_percent(best.efficiency),
        f"The jobs take {work} s in all, so any plan with 4 stations of 300 s has our efficiency.",
    )
    yield proven(unprinted("Smoothest loads, s", best.loads), best.smoothing_proven)


def _printed_plan(study: Study) -> Iterator[Figure]:
    plan = {f"OP{job}": k for k, jobs in enumerate(_PRINTED_PLAN, 1) for job in jobs.split()}
    checked = lb.check(_jobs(), plan, time_limit=0)
    study.picture("The printed plan", checked.plan)
    yield unprinted(
        "Loads, s",
        checked.loads,
        "The paper repeats two jobs and omits one. We take the earlier OP11(b) for a misprint of "
        "OP11(a), and drop the extra OP1(b).",
    )
    yield same(
        "Volumes",
        "450, 318, 440, 450",
        [float(volume) for volume in checked.figures.volumes],
        "The paper's table 3 does not follow from its plan and the volumes in its table 1.",
    )
    yield claim(
        "Keeps its own limits",
        "yes",
        "yes" if checked.valid else "no",
        checked.valid,
        f"The checker finds that {', and '.join(checked.violations)}.",
    )


def _algorithm(study: Study) -> Iterator[Figure]:
    line = _jobs()
    runs = [study.balance(line, "ga-sa", seed=seed) for seed in study.seeds(_RUNS)]
    best = min(runs, key=lambda run: (run.objective or len(line.tasks), run.smoothness_index))
    yield at_most("Stations, best run", "4", best.objective)
    yield gap_to_optimum("Gap to the proven optimum", runs, study.balance(line))
    yield unprinted("Loads, best run, s", best.loads)
    settled = median(_last_gain(run, "objective", "smoothness_index") for run in runs)
    counted = median(_last_gain(run, "objective") for run in runs)
    yield claim(
        "Generations to converge, median",
        f"within {_CONVERGED_WITHIN}",
        number(settled),
        settled <= _CONVERGED_WITHIN,
        "We count up to a run's last gain in smoothness, however small; the number of stations is "
        f"settled by generation {number(counted)}. The paper reads its figure from a plot.",
    )
    seconds = round(fmean(run.seconds for run in runs), 3)
    yield incomparable("Seconds a run", "10", seconds, "The paper's machine and language differ.")


def _last_gain(run: "lb.BalanceResult", *figures: str) -> int:
    """The generation in which these figures reached their final values."""
    states = [[row[name] for name in figures] for row in run.convergence]
    return int(run.convergence[states.index(states[-1])]["iteration"]) if states else 0


PAPER = Paper(
    "ga-sa",
    "A genetic algorithm with annealing, for mixed models and parts volume",
    "混合遗传算法对混流装配线平衡问题的研究 "
    "(a hybrid genetic algorithm for mixed-model line balancing)",
    "A dashboard in two models, at 300 s and a volume of 450 a station. The paper's precedence "
    "diagrams were not available, so the case is solved without precedence.",
    {
        "16 tasks that both models share, the paper's model": _shared_tasks,
        "32 separate jobs, the paper's results": _separate_jobs,
        "The printed plan, checked": _printed_plan,
        f"ga-sa on the 32 jobs: population 30, 200 generations, {_RUNS} runs": _algorithm,
    },
)
