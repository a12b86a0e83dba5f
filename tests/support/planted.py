"""Large restricted lines that are feasible, because they are built round a hidden plan."""

import random

from linebalance import Line, Task

CYCLE, VOLUME = 1000, 500


def planted(
    seed, size=1000, *, fill=0.9, each=False, share=0.1, reach=30, per_station=6, far=False
):
    """A line, and the station count of a plan whose loads are all about `fill` x CYCLE.

    `share` of the tasks get allowed stations (with `far`, scattered over the line). A predecessor
    is at most `reach` tasks back, and every task leads to the last, so none can be put off.
    """
    rng = random.Random(seed)
    stations = []
    while (done := sum(map(len, stations))) < size:
        stations.append(range(done, min(size, done + rng.randint(2, 2 * per_station - 2))))

    def split(weights, total):
        return [int(total * weight / sum(weights)) for weight in weights]

    def allowed(number):
        if rng.random() >= share:
            return None
        if far:
            return (number, *rng.sample(range(1, len(stations) + 1), rng.randint(0, 2)))
        width = rng.choice([0, 0, 1, 3])
        return tuple(range(max(1, number - rng.randint(0, width)), number + width + 1))

    before = [set() for _ in range(size)]
    for i in range(size - 1):
        for _ in range(rng.randint(1, 2)):
            before[min(size - 1, i + rng.randint(1, reach))].add(i)

    tasks = []
    for number, members in enumerate(stations, 1):
        weights = [rng.uniform(0.2, 1) for _ in members]
        times = {
            model: split([w * rng.uniform(0.7, 1.3) for w in weights], CYCLE * fill)
            for model in "ABC"
        }
        volumes = split([rng.uniform(0.1, 1) for _ in members], VOLUME * fill)
        for k, i in enumerate(members):
            time = {model: times[model][k] for model in times}
            tasks.append(
                Task(str(i), time, tuple(sorted(before[i])), "", volumes[k], allowed(number))
            )

    def some_stations():
        return rng.sample(range(len(stations) - 2), int(share * len(stations)))

    line = Line(
        tuple(rng.sample(tasks, size)),
        models={"A": 3, "B": 2, "C": 5},
        model_load="each" if each else "average",
        volume_limit=VOLUME,
        together=tuple(rng.sample(stations[k], 2) for k in some_stations()),
        apart=tuple(
            (rng.choice(stations[k]), rng.choice(stations[k + 1])) for k in some_stations()
        ),
        station_accepts={
            k + 1: (*stations[k], *rng.sample(range(size), size // 3)) for k in some_stations()
        },
    )
    return line, len(stations)
