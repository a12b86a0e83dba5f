"""A campaign's methods: ours, the peers and the user's own, ready to send to a child process."""

import inspect
import pickle
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

from linebalance.benchmarks.campaign import parameters as tuning
from linebalance.benchmarks.campaign.cases import Kind, short_hash
from linebalance.benchmarks.campaign.shipping import by_value
from linebalance.benchmarks.campaign.store import one_line
from linebalance.benchmarks.peers import PEERS, require
from linebalance.core.errors import InputError
from linebalance.core.method import Method, look_up
from linebalance.own_methods.adapter import heuristic_in
from linebalance.own_methods.user_code import load_function
from linebalance.problems import Solver

OURS = ""


@dataclass(frozen=True)
class Entrant:
    """A method with one setting of its parameters, for one kind of problem.

    Attributes
    ----------
    pickled
        What `balance` or `sequence` takes as its `method`.
    process
        Our own methods share a process. Every other has its own, so that no libraries clash.
    parameters, values
        As a row records them, in JSON or empty; and pickled, as the method gets them.
    varied
        The names of those that come from a grid.
    """

    name: str
    kind: Kind
    pickled: bytes
    process: str
    hash: str
    time_limit: float
    takes_formulation: bool = False
    parameters: str = ""
    values: bytes = pickle.dumps({})
    varied: frozenset[str] = frozenset()

    @property
    def is_users(self) -> bool:
        return self.process != OURS and self.process not in PEERS


def enter(
    methods: Any,
    solvers: Mapping[Kind, Solver],
    parameters: Mapping[str, Any] | None,
    grid: Mapping[str, Any] | None,
    time_limit: Any,
    remote: bool,
) -> list[Entrant]:
    """Each method, in each setting, for each kind of problem that it solves.

    A mapping gives the methods' names.
    """
    chosen: dict[tuple[str, Kind], Any] = {}
    named = []
    for label, choice in _labelled(methods):
        for kind, method in _rows(choice, solvers, remote):
            name = one_line(label or (choice if isinstance(choice, str) else method.name))
            if (name, kind) not in chosen:
                named.append(tuning.Named(name, method))
            if chosen.setdefault((name, kind), choice) != choice:
                raise InputError(f"two methods are called {name}; pass them in a dict, by name")
    if not chosen:
        raise InputError("a campaign needs at least one method")
    shares = (tuning.shared_out(parameters, named), tuning.shared_out(grid, named))
    limits = tuning.time_limits(time_limit, named)
    entrants: list[Entrant] = []
    for (name, kind), (_, method), fixed, axes, limit in zip(
        chosen, named, *shares, limits, strict=True
    ):
        plain = _entrant(name, kind, chosen[name, kind], method, limit, remote)
        plain = replace(plain, varied=frozenset(axes))
        entrants += _in_settings(plain, method, tuning.combinations(fixed, axes), remote)
    return entrants


def _in_settings(
    entrant: Entrant, method: Method, settings: list[dict[str, Any]], remote: bool
) -> list[Entrant]:
    heuristic = heuristic_in(method)
    found: dict[str, Entrant] = {}
    for given in settings:
        values = heuristic.settled(given) if heuristic else given
        recorded = tuning.as_json(values, keep_text=heuristic is not None)
        if recorded in found and any(map(callable, values.values())):
            raise InputError(
                f"two settings of {entrant.name} both read {recorded}; name them apart"
            )
        packed = by_value(values, entrant.name, remote) if values else entrant.values
        found[recorded] = replace(entrant, parameters=recorded, values=packed)
    return list(found.values())


def _labelled(methods: Any) -> list[tuple[str, Any]]:
    if isinstance(methods, Mapping):
        return [(str(name), choice) for name, choice in methods.items()]
    several = isinstance(methods, Iterable) and not isinstance(methods, str)
    return [("", choice) for choice in (methods if several else [methods])]


def _is_listed(choice: Any) -> bool:
    return isinstance(choice, str) and ":" not in choice


def _rows(choice: Any, solvers: Mapping[Kind, Solver], remote: bool) -> list[tuple[Kind, Method]]:
    if not _is_listed(choice):
        return [(kind, solver.resolve(choice)) for kind, solver in solvers.items()]
    tables = {kind: dict(solver.methods) for kind, solver in solvers.items()}
    tables.get("balancing", {}).update(PEERS)
    if "balancing" in solvers and choice.startswith("milp-"):  # A formulation, with any switches.
        return [("balancing", solvers["balancing"].resolve(choice))]
    look_up({name: row for table in tables.values() for name, row in table.items()}, choice)
    if choice in PEERS and not remote:
        require(choice)
    return [(kind, table[choice]) for kind, table in tables.items() if choice in table]


def _entrant(
    name: str, kind: Kind, choice: Any, method: Method, time_limit: float, remote: bool
) -> Entrant:
    if _is_listed(choice):
        process = choice if choice in PEERS else OURS
        alias = "" if name == choice else short_hash(choice.encode())
        return Entrant(
            name, kind, pickle.dumps(method), process, alias, time_limit, method.takes_formulation
        )
    importable = isinstance(choice, str) and not remote and not choice.startswith("__main__:")
    pickled = pickle.dumps(choice) if importable else by_value(method, name, remote)
    return Entrant(name, kind, pickled, f"own {name}", code_hash(choice), time_limit)


def code_hash(choice: Any) -> str:
    """A hash of a heuristic's own source, and of any plain arguments bound to it."""
    function = load_function(choice) if isinstance(choice, str) else choice
    function = function.solve if isinstance(function, Method) else function
    bound = []
    if isinstance(function, partial):
        bound = _plain([*function.args, *chain(*sorted(function.keywords.items()))])
        function = function.func
    return short_hash(repr((_source(function), bound)).encode())


def _source(function: Any) -> object:
    # A lambda's source is its whole line, which also holds the rest of the call.
    if getattr(function, "__name__", "") != "<lambda>":
        with suppress(OSError, TypeError):
            return inspect.getsource(function if inspect.isroutine(function) else type(function))
    code = getattr(function, "__code__", None)
    return code and (code.co_names, _plain(code.co_consts))


def _plain(values: Iterable[Any]) -> list[Any]:
    return [value for value in values if isinstance(value, int | float | str)]
