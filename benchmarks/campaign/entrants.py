"""A campaign's methods: ours, the peers and the user's own, ready to send to a child process."""

import inspect
import json
import pickle
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from linebalance.benchmarks.campaign.cases import Kind, short_hash
from linebalance.benchmarks.campaign.shipping import by_value
from linebalance.benchmarks.campaign.store import one_line
from linebalance.benchmarks.peers import PEERS, require
from linebalance.core.errors import InputError
from linebalance.core.method import Method, look_up
from linebalance.own_methods.user_code import load_function
from linebalance.problems import Solver

OURS = ""


@dataclass(frozen=True)
class Entrant:
    """A method for one kind of problem.

    Attributes
    ----------
    pickled
        What `balance` or `sequence` takes as its `method`.
    process
        Our own methods share a process. Every other has its own, so that no libraries clash.
    parameters
        As a JSON object, or empty.
    """

    name: str
    kind: Kind
    pickled: bytes
    process: str
    parameters: str
    hash: str
    takes_formulation: bool = False

    @property
    def is_users(self) -> bool:
        return self.process != OURS and self.process not in PEERS


def enter(
    methods: Any, solvers: Mapping[Kind, Solver], parameters: Mapping[str, Any], remote: bool
) -> list[Entrant]:
    """Each method for each kind of problem that it solves. A mapping gives the methods' names."""
    entrants: dict[tuple[str, Kind], Entrant] = {}
    unused = set(parameters)
    for label, choice in _labelled(methods):
        for kind, method in _rows(choice, solvers, remote):
            name = one_line(label or (choice if isinstance(choice, str) else method.name))
            mine = _meant_for(name, parameters) if method.tunable else []
            unused -= set(mine)
            values = {key.removeprefix(f"{name}."): parameters[key] for key in mine}
            entrant = _entrant(name, kind, choice, method, _as_json(values), remote)
            if entrants.setdefault((name, kind), entrant) != entrant:
                raise InputError(f"two methods are called {name}; pass them in a dict, by name")
    if unused:
        raise InputError(f"none of the methods takes the parameter {min(unused)}")
    if not entrants:
        raise InputError("a campaign needs at least one method")
    return list(entrants.values())


def _meant_for(name: str, parameters: Iterable[str]) -> list[str]:
    """The keys for all methods, then those for this one, which override them."""
    return sorted((key for key in parameters if key.rpartition(".")[0] in ("", name)), key=len)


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
    name: str, kind: Kind, choice: Any, method: Method, parameters: str, remote: bool
) -> Entrant:
    if _is_listed(choice):
        process = choice if choice in PEERS else OURS
        alias = "" if name == choice else short_hash(choice.encode())
        return Entrant(
            name, kind, pickle.dumps(method), process, parameters, alias, method.takes_formulation
        )
    importable = isinstance(choice, str) and not remote and not choice.startswith("__main__:")
    pickled = pickle.dumps(choice) if importable else by_value(method, name, remote)
    return Entrant(name, kind, pickled, f"own {name}", parameters, code_hash(choice))


def _as_json(values: Mapping[str, Any]) -> str:
    """One spelling for "0.5" from the command line and 0.5 from Python."""
    spelled = {}
    for name, value in values.items():
        try:
            number = float(value)
            value = int(number) if number.is_integer() else number
        except (TypeError, ValueError):
            value = str(value)
        spelled[name.replace("-", "_")] = value
    return json.dumps(spelled, sort_keys=True) if spelled else ""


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
