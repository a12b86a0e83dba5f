"""`bench`: problems x methods x seeds, each run saved as it ends."""

import dataclasses
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing, nullcontext
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from linebalance.benchmarks import certificates as certifying
from linebalance.benchmarks.campaign.cases import Case, load_cases
from linebalance.benchmarks.campaign.entrants import Entrant, enter
from linebalance.benchmarks.campaign.job import Job
from linebalance.benchmarks.campaign.rows import FORMAT, Row, RunKey, from_frame, to_frame
from linebalance.benchmarks.campaign.settings import Settings, refuse_mixing
from linebalance.benchmarks.campaign.slots import run_locally
from linebalance.benchmarks.campaign.store import Store, opened
from linebalance.benchmarks.campaign.verdicts import Records
from linebalance.benchmarks.generate import generate_line
from linebalance.benchmarks.own_model import OwnModel
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError
from linebalance.core.files import PathLike
from linebalance.core.keywords import BenchKeywords
from linebalance.core.numbers import Number
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.milp.remote import check_solver
from linebalance.problems import solver_for

if TYPE_CHECKING:
    import pandas as pd

_LEAST_GRACE, _GRACE_SHARE = 5.0, 0.5
# A resumed run takes these from the suite as it is now.
_OF_THE_SUITE = ("lower", "upper", "labels", "order_strength")


class Progress(NamedTuple):
    """How far a campaign is. `row` is the run that just ended, or None at the start.

    After the runs, `of` may be "certificates".
    """

    done: int
    total: int
    row: Row | None
    of: str = "runs"


def bench(
    suite: Any = None,
    methods: Any = "auto",
    *,
    seeds: int | Iterable[int] = 1,
    out: PathLike | None = None,
    cycle_time: Number | None = None,
    stations: int | None = None,
    time_limit: float | Mapping[str, float] = DEFAULT_TIME_LIMIT,
    threads: int = 1,
    solver: str = "highs",
    warm_start: bool = True,
    smooth: bool = False,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    parameters: Mapping[str, Any] | None = None,
    grace: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    every: int = 1,
    offset: int = 0,
    formulation: str | None = None,
    certificates: PathLike | None = None,
    proof_time: float | None = None,
    model: Callable[[Any], Any] | str | None = None,
    grid: Mapping[str, Any] | None = None,
    **keys: Unpack[BenchKeywords],
) -> "pd.DataFrame":
    """Run every method on every problem with every seed, each in a process apart from this one.

    Parameters
    ----------
    suite
        A fetched suite's name, a suite file or table, a folder, a list of lines, mixes and paths,
        or a dict of them by name. None is a small generated suite.
    methods
        One or several of: a method's name, the peers ``didppy`` and ``cp-sat``, and your own
        heuristic as a callable or "module:function". A dict names them.
    seeds
        How many seeds from 0, or the seeds.
    out
        A CSV file that gets each run as it ends. The runs that it already holds are not repeated.
    cycle_time, stations
        The goal for lines that the suite gives none. It replaces the line's own.
    time_limit
        Seconds for each run, or a mapping of methods to theirs, in which ``"*"`` is any other.
    threads, solver, warm_start, smooth, memory_limit, formulation
        As for `balance`, for each run.
    parameters
        ``{"t0": 1}`` is for the methods that have that parameter. ``{"mine.t0": 1}`` and
        ``{"mine": {"t0": 1}}`` are for one. Your heuristic's own keywords are its parameters.
    grid
        The same forms, with a list of values for each. Every combination is run.
    grace
        Seconds past its limit at which a run is killed as hung: half the limit, and at least 5.
    jobs
        How many runs at once on this machine.
    scheduler
        The address of a Dask scheduler whose workers do the runs instead.
    progress
        Called at the start and after each run, with ``done``, ``total`` and ``row``.
    every, offset
        Run a sample: skip `offset` problems, and then take one in `every`.
    certificates, proof_time
        A folder that gets a certificate for each problem, from the best plan and bound of its
        runs; and the seconds for each, if not the longest `time_limit`.
    model
        A function, or "FILE.py:NAME", that builds a Pyomo model from each line. The method
        ``milp`` solves that model, and every other method's plan is scored on it.
    **keys
        For the problems that the suite gives none: `operators` or `rate` as the goal, `then`,
        `max_moves`, `layout`, `max_operators`, `machines_per_station`, `confidence`,
        `safety_factor`, `volume_limit`, `model_load`, `available_time`, `whole_plan`, `boundaries`.

    Returns
    -------
    pandas.DataFrame
        A row per run of this campaign, resumed ones included. A contradiction is described under
        ``flag``. After Ctrl-C it has the finished runs, and ``attrs["interrupted"]`` is true.

    Raises
    ------
    InputError
        For a bad problem, method or option, or an `out` that holds runs with other settings.
    """
    form = formulation or ""
    settings = Settings(DEFAULT_TIME_LIMIT, threads, solver, warm_start, smooth, memory_limit, form)
    if smooth and keys.get("then") not in (None, "smooth"):
        raise InputError(f"give one second objective, not both smooth and {keys['then']}")
    if not isinstance(jobs, Integral) or int(jobs) < 1:
        raise InputError(f"jobs must be a whole number from 1, not {jobs!r}")
    if scheduler is not None and jobs != 1:
        raise InputError("give jobs or a scheduler, not both: a cluster runs one job per thread")
    if scheduler is None:
        check_solver(solver)
    asked = {**keys, "cycle_time": cycle_time, "stations": stations}
    cases = load_cases(_starter_suite() if suite is None else suite, asked, _sample(every, offset))
    own = None if model is None else OwnModel.of(model, remote=scheduler is not None)
    if own is not None:
        others = {"smooth": smooth, "then": keys.get("then"), "formulation": formulation}
        for name in (name for name, on in (others | {"certificates": certificates}).items() if on):
            raise InputError(f"a campaign on your own model takes no {name}")
        cases = list(map(own.applied_to, cases))
    solvers = {case.kind: solver_for(case.parcel.problem) for case in cases}
    entrants = enter(methods, solvers, parameters, grid, time_limit, remote=scheduler is not None)
    if formulation and not any(entrant.takes_formulation for entrant in entrants):
        raise InputError("none of the methods takes a formulation; use milp or auto")
    planned = _plan(cases, entrants, _seeds(seeds), settings, grace)
    planned = [dataclasses.replace(job, model=own) for job in planned] if own else planned
    if certificates is not None:
        certifying.prepare(cases, smooth, certificates)

    def run(waiting: list[Job]) -> Generator[Row, None, None]:
        if scheduler is None:
            return run_locally(waiting, jobs)
        from linebalance.benchmarks.campaign.cluster import run_on_cluster

        return run_on_cluster(waiting, scheduler)

    tell = progress or (lambda _: None)
    longest = max(entrant.time_limit for entrant in entrants)
    proof_time = Options(longest if proof_time is None else proof_time).time_limit
    with nullcontext() if out is None else opened(out) as store:
        if store is not None:
            planned = _with_saved_hashes(planned, cases, store)
            varied = {entrant.name: entrant.varied for entrant in entrants}
            own_limits = isinstance(time_limit, Mapping)
            refuse_mixing(store, [job.row for job in planned], varied, own_limits, str(out))
        frame = _campaign(planned, run, store, tell)
    if certificates is not None and not frame.attrs["interrupted"]:
        try:
            frame.attrs["certificates"] = certifying.save_certificates(
                cases,
                from_frame(frame),
                certificates,
                proof_time,
                lambda done, total: tell(Progress(done, total, None, "certificates")),
            )
        except KeyboardInterrupt:
            frame.attrs["interrupted"] = True
    return frame


def _with_saved_hashes(planned: list[Job], cases: list[Case], store: Store) -> list[Job]:
    """A file of an earlier format goes on with the hash under which it knows each line."""
    held = {row.problem_hash for row in store.rows if row.format < FORMAT}
    earlier = {c.parcel.hash: c.parcel.earlier_hash for c in cases if c.parcel.earlier_hash in held}
    return [
        dataclasses.replace(job, row=dataclasses.replace(job.row, problem_hash=earlier[now]))
        if (now := job.row.problem_hash) in earlier
        else job
        for job in planned
    ]


def _campaign(
    planned: list[Job],
    run: Callable[[list[Job]], Generator[Row, None, None]],
    store: Store | None,
    progress: Callable[[Progress], None],
) -> "pd.DataFrame":
    wanted = {job.row.key: job.row for job in planned}
    saved = {row.key: row for row in store.rows} if store else {}
    done: dict[RunKey, Row] = {
        key: dataclasses.replace(saved[key], **{name: getattr(row, name) for name in _OF_THE_SUITE})
        for key, row in wanted.items()
        if key in saved
    }
    referee, interrupted = Records(saved.values()), False
    try:
        progress(Progress(len(done), len(wanted), None))
        with closing(run([job for job in planned if job.row.key not in done])) as ended:
            for row in ended:
                referee.add(row)
                row = referee.judged(row)
                if store is not None:
                    store.append(row)
                done[row.key] = row
                progress(Progress(len(done), len(wanted), row))
    except KeyboardInterrupt:
        interrupted = True
    frame = to_frame(referee.judged(done[key]) for key in wanted if key in done)
    frame.attrs["interrupted"] = interrupted
    return frame


def _plan(
    cases: list[Case],
    entrants: list[Entrant],
    seeds: list[int],
    settings: Settings,
    grace: float | None,
) -> list[Job]:
    """The methods take turns on each problem, so that a machine's drift falls on all alike."""
    jobs = []
    for case in cases:
        shared = case.columns()
        for seed in seeds:
            for entrant in (entrant for entrant in entrants if entrant.kind == case.kind):
                own = dataclasses.replace(settings, time_limit=entrant.time_limit)
                row = Row(
                    method=entrant.name,
                    seed=seed,
                    parameters=entrant.parameters,
                    method_hash=entrant.hash,
                    **shared | vars(own),
                )
                jobs.append(
                    Job(row, case.parcel.pickled, case.goal, entrant, own, _grace(grace, own))
                )
                shared["source"] = ""  # A problem's first run says where it is.
    return jobs


def _sample(every: int, offset: int) -> slice:
    for name, value, least in (("every", every, 1), ("offset", offset, 0)):
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    return slice(offset, None, every)


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    given = list(range(seeds)) if isinstance(seeds, Integral) else seeds
    if not isinstance(given, Iterable) or not (listed := list(given)):
        raise InputError(f"seeds must be a count from 1, or a list of seeds, not {seeds!r}")
    return list(dict.fromkeys(int(Options(seed=seed).seed) for seed in listed))


def _grace(grace: float | None, settings: Settings) -> float:
    if grace is None:
        return max(_LEAST_GRACE, _GRACE_SHARE * settings.time_limit)
    if not isinstance(grace, Real) or not float(grace) >= 0:
        raise InputError(f"the grace must be 0 or more seconds, not {grace!r}")
    return grace


def _starter_suite() -> dict[str, Line]:
    return {
        f"generated-{tasks}-{seed}": generate_line(tasks=tasks, seed=seed)
        for tasks in (20, 30, 50)
        for seed in range(4)
    }
