"""A small plan of each line type, checked but not solved, for the tests of what people see."""

from functools import cache

import linebalance as lb

CHAIN = {"a": [], "b": ["a"], "c": ["b"], "d": ["c"]}


def chain(times, extra=None, **keys):
    tasks = [
        {"id": name, "predecessors": before}
        | ({"worker_times": time} if isinstance(time, dict) else {"time": time})
        | {key: values[place] for key, values in (extra or {}).items() if values[place]}
        for place, ((name, before), time) in enumerate(zip(CHAIN.items(), times, strict=True))
    ]
    return lb.Line.from_dict({"tasks": tasks, "unit": "s", **keys})


def checked(line, stations, **parts):
    plan = {"status": "feasible", "assignment": dict(zip(CHAIN, stations, strict=True)), **parts}
    method = "search" if line.workers or line.setups else "rpw"
    return lb.check(line, plan, method=method, time_limit=0)


@cache
def u_line():
    line = chain([6, 5, 5, 4], layout="u", cycle_time=10)
    return checked(line, [1, 2, 2, 1], legs={"a": "front", "b": "front", "c": "back", "d": "back"})


@cache
def shared():
    machines = {"machine": ["press", "press", "", "saw"]}
    line = chain([12, 6, 4, 5], machines, max_operators=2, machines_per_station=1, cycle_time=10)
    return checked(line, [1, 1, 2, 2], operators=[2, 1])


@cache
def uncertain():
    line = chain([10, 20, 15, 5], {"sd": [3, 4, 2, 0]}, safety_factor=2, cycle_time=40)
    return checked(line, [1, 1, 2, 2])


@cache
def staffed():
    times = [{"ann": 2, "bo": 3}, {"bo": 4}, {"ann": 5, "bo": 9}, {"ann": 1}]
    line = chain(times, workers=["ann", "bo"])
    return checked(line, [1, 1, 2, 2], workers=["bo", "ann"])


@cache
def with_setups():
    setups = {"setups": [["a", "b", 2]], "backward_setups": [["b", "a", 1]]}
    line = chain([3, 4, 5, 4], cycle_time=10, **setups)
    return checked(line, [1, 1, 2, 2], order=[["a", "b"], ["c", "d"]])


@cache
def rebalanced():
    """Today's ST020 closes, and only b moves. Today's slowest station takes 12."""
    line = chain([5, 5, 7, 5], {"current_station": [1, 2, 3, 3]}, cycle_time=12)
    own = {
        "Op No.": dict(zip(CHAIN, CHAIN, strict=True)),
        "Station": dict(zip(CHAIN, ["ST010", "ST020", "ST030", "ST030"], strict=True)),
        "Tool": dict(zip(CHAIN, ["=1+1", "", "jig", 7], strict=True)),
        "Leg": dict.fromkeys(CHAIN, "left"),
    }
    names = {1: "ST010", 2: "ST020", 3: "ST030"}
    line = line.replace(station_names=names, own_columns=own, warnings=("row 9 was skipped",))
    return checked(line, [1, 1, 2, 2])


ALL = (u_line, shared, uncertain, staffed, with_setups, rebalanced)
