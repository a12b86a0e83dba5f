"""Results to show, whose names would be markup if anything read them as such."""

from functools import cache

import linebalance as lb
from linebalance import benchmarks

NAME = r"<b>$\x$</b>&"


def line(name=NAME):
    tasks = [
        {"id": "a", "name": name, "time": {name: 6, "_B": 2}, "volume": 3},
        {"id": name, "time": 5, "predecessors": ["a"], "volume": 1},
        {"id": "c", "time": 7, "predecessors": [name]},
    ]
    keys = {"name": name, "unit": "$", "models": {name: 1, "_B": 1}, "volume_limit": 5}
    return lb.Line.from_dict({"tasks": tasks, "cycle_time": 10, **keys})


@cache
def balanced():
    return lb.balance(line(), method="comsoal", parameters={"samples": 3})


@cache
def sequenced():
    models = [
        {"id": NAME, "demand": 2, "times": [13, 4]},
        {"id": "B", "demand": 4, "times": [8, 10]},
    ]
    keys = {"launch_interval": 10, "station_lengths": [10, 10], "boundaries": "closed"}
    mix = lb.Mix.from_dict({"name": NAME, "models": models, **keys})
    return lb.sequence(mix, method="search", pareto=True)


@cache
def compared():
    return benchmarks.compare(line(), methods=["lcr", "rpw"])


@cache
def curve():
    return benchmarks.curve(line(), stations=range(1, 4), method="rpw")


@cache
def reproduced():
    return benchmarks.reproduce("lingo")
