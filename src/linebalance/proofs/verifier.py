"""Check a line-balancing certificate: python -I -S verify.py FILE.json

Exits 0 if every claim follows from `problem`, 1 if not, and 2 for a file that is no certificate.
The rules are numbered as in linebalance's docs/appendix/verifier-rules.md, which proves them.
Tasks and stations count from 0 here, and a set of either is often an integer with a bit for each.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate
from math import ceil, gcd, lcm
from re import fullmatch
from typing import Any, NamedTuple

MOST_BYTES, MOST_TASKS, MOST_STEPS, WIDEST = 50_000_000, 10_000, 10**9, 2**16
LINE_KEYS = """format name unit layout cycle_time stations available_time models model_load
    volume_limit attribute_limits together apart station_accepts minimize"""
TASK_KEYS = "name predecessors volume attributes stations excluded_stations current_station"


def need(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def typed(value: Any, kind: type, what: str) -> Any:
    need(type(value) is kind, f"{what} must be of type {kind.__name__}")
    return value


def keyed(value: Any, what: str, required: str, optional: str = "") -> Any:
    unknown = sorted(typed(value, dict, what).keys() - f"{required} {optional}".split())
    need(not unknown, f"{what} has keys that no certificate covers: {', '.join(unknown)}")
    need(value.keys() >= set(required.split()), f"{what} needs the keys: {required}")
    return value


def whole(value: Any, what: str, least: int = 0, most: int = 10**120) -> int:
    need(least <= typed(value, int, what) <= most, f"{what} is out of range")
    return int(value)


def bits(numbers: Iterable[int]) -> int:
    return sum(1 << number for number in set(numbers))


def members(bitset: int) -> Iterator[int]:
    while bitset:
        yield (last := bitset.bit_length() - 1)
        bitset ^= 1 << last


def shown(value: Fraction) -> str:
    decimal = Decimal(value.numerator) / value.denominator
    return f"{decimal:f}" if Fraction(decimal) == value else str(value)


class Measure(NamedTuple):
    amounts: Counter[int]  # by task, in whole units
    limit: int  # the most that a station holds
    unit: Fraction = Fraction(1)

    def gathered(self, into: list[int]) -> "Measure":  # each task t gives its amount to into[t]
        totals: Counter[int] = Counter()
        for task, amount in self.amounts.items():
            totals[into[task]] += amount
        return Measure(totals, self.limit, self.unit)


def scaled(row: list[Any], limit: Fraction | None) -> Measure:  # in the greatest whole unit
    unit = Fraction(gcd(*(v.numerator for v in row)) or 1, lcm(*(v.denominator for v in row)))
    amounts = Counter({task: value // unit for task, value in enumerate(row) if value})
    return Measure(amounts, (sum(row) if limit is None else min(sum(row), limit)) // unit, unit)


class Problem:  # the question, with tasks numbered as they are listed
    def __init__(self, data: Any) -> None:
        need("launch_interval" not in typed(data, dict, "problem"), "sequencing is not covered")
        tasks = typed(keyed(data, "the problem", "tasks", LINE_KEYS)["tasks"], list, "tasks")
        whole(data.get("format", 1), "the problem's format", 1, 1)
        whole(len(tasks), "the number of tasks", 1, MOST_TASKS)
        tables = [data.get(key, {}) for key in ("models", "attribute_limits", "station_accepts")]
        need(sum(map(len, tables)) * len(tasks) <= 10**7, "the problem is too large")
        need(len(tables[0]) * len(tasks) <= 10**5, "the problem has too many models")
        whole(len(data.get("apart", [])), "the number of apart groups", 0, MOST_TASKS)
        need(data.get("layout", "u") in ("straight", "u"), "the layout is unknown")
        need(data.get("model_load", "each") in ("average", "each"), "the model_load is unknown")
        self.u, self.words = data.get("layout") == "u", ("cycle time", "loads")
        self.denominator = 1  # of all the numbers read; it is kept small enough to compute with
        self.ids = [typed(keyed(t, "a task", "id time", TASK_KEYS)["id"], str, "id") for t in tasks]
        self.index = {name: task for task, name in enumerate(self.ids)}
        need(len(self.index) == len(tasks), "a task id is repeated")
        self.before = {i: self.named(t.get("predecessors", [])) for i, t in enumerate(tasks)}
        self.order = list(TopologicalSorter(self.before).static_order())
        self.together = [self.named(g) for g in typed(data.get("together", []), list, "together")]

        # The stations where each task may be. ~0 is the set of all.
        self.allowed = [self.numbered(t["stations"]) if "stations" in t else ~0 for t in tasks]
        for task, keys in enumerate(tasks):
            self.allowed[task] &= ~self.numbered(keys.get("excluded_stations", []))
        for key, names in typed(data.get("station_accepts", {}), dict, "station_accepts").items():
            others = ~self.numbered([int(key) if fullmatch("[1-9][0-9]*", key) else key])
            for task in self.before.keys() - self.named(names):
                self.allowed[task] &= others

        # The goal, and the measures, of which `times` are those that make a station's load.
        self.stations = "stations" in data and whole(data["stations"], "stations", 1, MOST_TASKS)
        self.cycle = self.number(data["cycle_time"], "cycle_time") if "cycle_time" in data else None
        need(self.stations or not ("minimize" in data or self.cycle is None), "it has no goal")
        self.models = self.numbers(data.get("models", {}), "models")
        demands = self.models or {"": Fraction(1)}
        need(total := sum(demands.values()), "every demand is 0")
        times = [self.by_model(task["time"], "a time", demands) for task in tasks]
        rows = {"time": [sum(demands[m] * t[m] for m in t) / total for t in times]}
        if data.get("model_load") == "each" and len(self.models) > 1:
            need(not self.u, 'no certificate covers a U-line with model_load "each"')
            rows = {f"time of model {m}": [t.get(m, 0) for t in times] for m in self.models}
        self.times = {name: scaled(row, self.cycle) for name, row in rows.items()}
        self.measures = dict(self.times)
        if "volume_limit" in data:
            row = [sum(self.by_model(t.get("volume", 0), "a volume", [""]).values()) for t in tasks]
            self.measures["volume"] = scaled(row, self.number(data["volume_limit"], "a limit"))
        uses = [self.numbers(task.get("attributes", {}), "attributes") for task in tasks]
        for name, limit in self.numbers(data.get("attribute_limits", {}), "a limit").items():
            self.measures[f"attribute {name}"] = scaled([use.get(name, 0) for use in uses], limit)
        for count, group in enumerate(typed(data.get("apart", []), list, "apart"), 1):
            self.measures[f"apart group {count}"] = Measure(Counter(self.named(group)), 1)
        if asked := data.get("minimize"):  # that total's measure gives the value, not the loads
            name = "volume" if asked == "max:volume" else asked.replace("max:", "attribute ", 1)
            self.words, self.times = (f"largest {name}", "totals"), {name: self.measures[name]}

    def named(self, names: Any) -> set[int]:
        return {self.index[name] for name in typed(names, list, "a list of task ids")}

    def numbered(self, listed: Any) -> int:
        return bits(whole(k, "a station", 1, MOST_TASKS) - 1 for k in typed(listed, list, "a list"))

    def number(self, value: Any, what: str, digits: int = 14) -> Fraction:
        if type(value) is Decimal:
            short = len(value.as_tuple().digits) <= digits and abs(value.adjusted()) <= 30
            need(short and value >= 0, f"{what} is negative, or has too many digits to be exact")
        elif not (type(value) is str and fullmatch("[0-9]{1,60}/[1-9][0-9]{0,59}", value)):
            whole(value, what)
        self.denominator = whole(lcm(self.denominator, Fraction(value).denominator), "a fraction")
        return Fraction(value)

    def numbers(self, value: Any, what: str) -> dict[str, Any]:
        return {key: self.number(each, what) for key, each in typed(value, dict, what).items()}

    def by_model(self, value: Any, what: str, plain: Iterable[str]) -> dict[str, Any]:
        need(value != {}, f"{what} is missing")
        need(type(value) is not dict or value.keys() <= self.models.keys(), "a model is unknown")
        return self.numbers(value if type(value) is dict else dict.fromkeys(plain, value), what)

    def value(self, given: Any, what: str) -> Fraction:
        """An objective or a bound. One of over 14 digits stands for the load that it rounds."""
        value = self.number(given, what, 17)
        long = self.stations and type(given) is Decimal and len(given.as_tuple().digits) > 14
        loads = [round(value / time.unit) * time.unit for time in self.times.values() if long]
        return next((load for load in loads if abs(load - value) * 10**15 <= value), value)

    def objective(self, plan: Any) -> Fraction:  # rule 1: check a plan, and give its value
        need(typed(plan, dict, "the plan").keys() == set(self.ids), "the plan has other tasks")
        last = self.stations or 2 * MOST_TASKS
        at = [whole(plan[name], f"the station of task {name}", 1, last) - 1 for name in self.ids]
        way = list(at)  # how far along a unit's way each task is done
        for task in self.order:
            ready = max((way[other] for other in self.before[task]), default=0)
            way[task] = 2 * last - at[task] if self.u and at[task] < ready else at[task]
            need(way[task] >= ready, f"task {self.ids[task]} comes before a predecessor")
            need(self.allowed[task] >> at[task] & 1, f"task {self.ids[task]} is at a barred place")
        need(all(len({at[t] for t in g}) < 2 for g in self.together), "a together group is split")
        for name, measure in self.measures.items():
            for k, total in measure.gathered(at).amounts.items():
                need(total <= measure.limit, f"station {k + 1} is over its limit in {name}")
        loads = [t * m.unit for m in self.times.values() for t in m.gathered(at).amounts.values()]
        return Fraction(max(loads, default=0) if self.stations else max(at) + 1)


class Trial:  # rule 2: what holds of every plan below `bound`, or of every plan if that is None
    def __init__(self, problem: Problem, bound: Fraction | None, steps: int) -> None:
        self.problem, self.bound, self.steps = problem, bound, steps
        enough = max(stations.bit_length() for stations in problem.allowed) + len(problem.ids)
        self.stations = min(enough, problem.stations or (ceil(bound) - 1 if bound else enough))
        self.lead = list(range(len(problem.ids)))
        self.join(problem.together)
        self.measures = {name: m.gathered(self.lead) for name, m in problem.measures.items()}
        for name, (amounts, limit, unit) in self.measures.items():
            if bound and problem.stations and name in problem.times:
                self.measures[name] = Measure(amounts, min(limit, ceil(bound / unit) - 1), unit)
        self.rows = dict(self.measures)  # the measures, to which confirmed weights are added
        self.allowed = dict.fromkeys(self.tasks, (1 << self.stations) - 1)
        for task, stations in enumerate(problem.allowed):
            self.allowed[task if problem.u else self.lead[task]] &= stations
        large = {t: 0 for m in self.measures.values() for t in m.amounts if m.amounts[t] > m.limit}
        self.windows = self.allowed | large
        self.earlier, self.later = dict.fromkeys(self.tasks, 0), dict.fromkeys(self.tasks, 0)
        for _ in range(0 if problem.u else 2):  # from each end; on a U-line both stay empty
            for task in self.tasks:
                for other in self.before[task]:
                    self.earlier[task] |= self.earlier[other] | 1 << other
            self.turn()

    def join(self, groups: list[Any]) -> None:  # rule 3: set `lead`, the arcs and the `tasks` left
        while True:
            for group in groups:
                self.spend(len(self.lead))
                leads = {self.lead[task] for task in group}
                first = min(leads, default=0)
                self.lead = [first if lead in leads else lead for lead in self.lead]
            node = range(len(self.lead)) if self.problem.u else self.lead
            self.before = {task: set[int]() for task in node}
            self.after = {task: set[int]() for task in node}
            for i, j in [(node[p], node[t]) for t, ps in self.problem.before.items() for p in ps]:
                self.before[j] |= {i} - {j}
                self.after[i] |= {j} - {i}
            try:
                self.tasks = list(TopologicalSorter(self.before).static_order())
                return
            except CycleError as loop:
                groups = [loop.args[1]]

    def spend(self, steps: int) -> None:
        self.steps -= steps
        need(self.steps >= 0, "the proof takes more steps than it says")

    def turn(self) -> None:  # look at the line from its other end
        self.tasks, self.before, self.after = self.tasks[::-1], self.after, self.before
        self.earlier, self.later = self.later, self.earlier
        for sets in (self.allowed, self.windows):
            sets.update({t: int(f"{s:0{self.stations}b}"[::-1], 2) for t, s in sets.items()})

    def raised(self, measure: Measure, task: int) -> int:  # rule 4: the most that it can count as
        amounts, room = measure.amounts, measure.limit - measure.amounts[task]
        need(task in self.windows and room >= 0 and measure.limit <= WIDEST, "it cannot be raised")
        self.spend(len(self.tasks))
        sums = 1  # the set of the totals that other tasks can add
        for other in (other for other in amounts if other != task and not sums >> room):
            path = self.later[task] & self.earlier[other] | self.later[other] & self.earlier[task]
            self.spend(path.bit_count())
            totals = accumulate((amounts[each] for each in members(path)), initial=amounts[other])
            if all(total <= room for total in totals):
                sums |= (sums << amounts[other]) & ((2 << room) - 1)
        return measure.limit - (sums.bit_length() - 1)

    def heaviest(self, measure: Measure, weights: Counter[int]) -> int:  # rule 5: a knapsack
        best = [(0, 0)]  # the amount and minus the weight of each set that no other outdoes
        for size, weight in ((measure.amounts[task], w) for task, w in weights.items() if w):
            self.spend(len(best))
            need(len(best) <= 10**6, "a knapsack is too large")
            both = best + [(a + size, w - weight) for a, w in best if a + size <= measure.limit]
            best = []
            for pair in sorted(both):
                if not best or pair[1] < best[-1][1]:
                    best.append(pair)
        return -best[-1][1]

    def narrow(self, rows: list[Measure]) -> None:  # rule 6: drop the stations too near this end
        first: dict[int, int] = {}
        for task in self.tasks:
            earlier = list(members(self.earlier[task]))
            self.spend((1 + len(earlier)) * (1 + len(rows)))
            start = max((first[other] for other in earlier), default=0)
            for amounts, limit, _ in rows:
                total = amounts[task] + sum(amounts[other] for other in earlier)
                start = max(start, (total - 1) // max(1, limit))
            window = self.windows[task] = self.windows[task] >> start << start
            first[task] = max(1, window & -window).bit_length() - 1  # its lowest member


class Sweep:  # rules 8 to 10: filling stations in turn. A task is now its place in `order`.
    def __init__(self, trial: Trial, main: Measure, order: list[int]) -> None:
        trial.spend(len(order) * (len(order) + trial.stations + len(trial.rows)))
        place, measures = {task: i for i, task in enumerate(order)}, list(trial.measures.values())
        self.trial, self.windows = trial, [trial.windows[task] for task in order]
        grain = main.limit // WIDEST + 1
        self.top, self.size = main.limit // grain, [main.amounts[task] // grain for task in order]
        ways = [trial.before, trial.after]  # a task is ready by the second only on a U-line
        self.needs = [[bits(place[o] for o in way[t]) for t in order] for way in ways]
        self.frees = [[sorted(place[o] for o in way[t]) for t in order] for way in ways[::-1]]
        lead = trial.lead
        self.mates = [bits(place[o] for o in order if o != t and lead[o] == lead[t]) for t in order]

        # Each row, with the number of stations that must hold all of it.
        self.rows = [(row, trial.stations) for row in trial.rows.values()]
        for end in {window.bit_length() for window in self.windows}:
            due = {t: self.size[i] for t, i in place.items() if not self.windows[i] >> end}
            self.rows.append((Measure(Counter(due), self.top), end))
        self.width = max(r.amounts.total() + r.limit * end for r, end in self.rows).bit_length() + 1
        self.weighs = [self.pack(row.amounts[task] for row, _ in self.rows) for task in order]
        self.uses = [self.pack(m.amounts[task] for m in measures) for task in order]
        self.fit = fit = self.pack(1 << (self.width - 1) for _ in measures)  # the guard bits
        self.empty = fit + self.pack(m.limit for m in measures)  # the room in an empty station

        self.rivals, self.spare = [0] * len(order), [2 * self.top] * len(order)
        for j, task in enumerate(order):
            if not self.mates[j] and not any(m.amounts[task] for m in measures if m is not main):
                self.spare[j] = self.size[j] + (len(order) if grain > 1 else -1)
            for i, other in enumerate([] if trial.problem.u else order[:j]):
                no_smaller = (fit + self.uses[i] - self.uses[j]) & fit == fit
                no_freer = not trial.allowed[other] & ~trial.allowed[task]
                if no_smaller and no_freer and not trial.later[task] & ~trial.later[other]:
                    self.rivals[j] |= 1 << i

    def pack(self, values: Iterable[int]) -> int:  # side by side, each in `width` bits
        return sum(value << (lane * self.width) for lane, value in enumerate(values))

    def candidates(self, state: int, barred: int) -> list[list[int]]:
        found, listed = list[list[int]](), state  # each task, its bit, needs and subtree's end

        def visit(task: int, room: int) -> None:
            nonlocal listed
            ready = not ((listed | barred) >> task & 1 or needs[task] & ~listed)
            if ready and self.size[task] <= room:
                listed |= 1 << task
                found.append(entry := [task, 1 << task, needs[task]])
                for other in frees[task]:
                    visit(other, room - self.size[task])
                entry.append(len(found))

        for way in range(2 if self.trial.problem.u else 1):
            listed, needs, frees = state, self.needs[way], self.frees[way]
            for task in [task for task, needed in enumerate(needs) if needed & state == needed]:
                visit(task, self.top)
        return found

    def fill(self, k: int, states: set[int], listed: set[int]) -> None:
        """Every load of station k after one of `states` is ruled out, or leads to one `listed`."""
        barred = bits(i for i, window in enumerate(self.windows) if not window >> k & 1)
        overdue = bits(i for i, window in enumerate(self.windows) if not window >> (k + 1))
        guard = self.pack(1 << (self.width - 1) for _ in self.rows)
        allowance = guard + self.pack(row.limit * max(0, end - k - 1) for row, end in self.rows)
        size, spare, top, uses, fit = self.size, self.spare, self.top, self.uses, self.fit

        def outdone(placed: int, room: int) -> bool:
            load = list(members(placed ^ state))
            for task, bit, needs, _ in entries:
                if not (bit & placed or needs & ~placed or self.mates[task]):
                    freed = [0] + [uses[other] for other in load if self.rivals[other] & bit]
                    if any((room + more - uses[task]) & fit == fit for more in freed):
                        return True
            return False

        def extend(at: int, placed: int, passed: int, due: int, idle: int, *sums: int) -> None:
            used, room, left = sums  # the load's size, the room beside it, the rows not yet placed
            self.trial.spend(1)
            while least[at] <= top - used:
                task, bit, needs, skip = entries[at]
                if not (needs & ~placed or bit & (placed | passed)):
                    if (room - uses[task]) & fit == fit:  # first, the loads that take the task
                        rival = (self.rivals[task] & passed).bit_length() - 1
                        most = idle if rival < 0 else min(idle, spare[rival] - size[task])
                        sums = used + size[task], room - uses[task], left - self.weighs[task]
                        if most >= 0 and (gaps[at + 1] >> sums[0]) & ((2 << most) - 1):
                            must = due | self.mates[task]
                            extend(at + 1, placed | bit, passed, must, most, *sums)
                    passed, idle = passed | bit, min(idle, spare[task])  # then those that pass it
                    if idle < 0 or due & bit or not (gaps[skip] >> used) & ((2 << idle) - 1):
                        return
                at = skip
            hopeful = top - used <= idle and (allowance - left) & guard == guard
            if hopeful and not due & ~placed and placed not in listed:
                need(outdone(placed, room), f"the pass misses a state at its station {k + 1}")

        for state in states:
            self.trial.spend(len(size))
            entries = self.candidates(state, barred)
            gaps, least = [1 << top] * (len(entries) + 1), [top + 1] * (len(entries) + 1)
            for at, (task, _, _, skip) in reversed(list(enumerate(entries))):
                gaps[at] = gaps[skip] | gaps[at + 1] >> size[task]
                least[at] = min(least[at + 1], size[task])
            unplaced = [task for task in range(len(size)) if not state >> task & 1]
            slack = (self.trial.stations - k) * top - sum(size[task] for task in unplaced)
            left = sum(self.weighs[task] for task in unplaced)
            extend(0, state, 0, overdue, min(top, slack), 0, self.empty, left)


def exhausted(trial: Trial, given: Any) -> str:  # rule 11: check each layer, down to an empty one
    direction = keyed(given, "the pass", "direction measure order states")["direction"]
    if direction != "forward":
        need(direction == "backward" and not trial.problem.u, "the pass cannot go that way")
        trial.turn()
    order = [trial.problem.index[name] for name in typed(given["order"], list, "the order")]
    need(sorted(order) == sorted(trial.tasks), "the pass must order all the tasks")
    texts = typed(given["states"], list, "states")
    layers = [{0}] + [{int(state, 16) for state in text.split()} for text in texts]
    need(len(texts) <= trial.stations and not layers[-1], "the pass does not run out of states")
    sweep = Sweep(trial, trial.measures[given["measure"]], order)
    for k in range(len(texts)):
        sweep.fill(k, layers[k], layers[k + 1])
    return f"every way to fill the stations comes to a dead end ({sum(map(len, layers)):,} checked)"


def contradiction(trial: Trial, proof: Any) -> str:
    """Apply a proof's rules, and say why the plans that `trial` is about cannot exist."""
    need(len(proof.keys() & {"homeless", "crowded", "pass"}) == 1, "a proof has one conclusion")
    for name, task, amount in typed(proof.get("raised", []), list, "raised"):
        measure, task = trial.measures[name], trial.problem.index[task]
        least, most = measure.amounts[task], trial.raised(measure, task)
        measure.amounts[task] = whole(amount, "a raised amount", least, most)
    for count, row in enumerate(typed(proof.get("weights", []), list, "weights"), 1):
        listed = typed(keyed(row, "a row", "measure limit weights")["weights"], list, "weights")
        need(len(listed) == len(trial.lead), "a row must have a weight for each task")
        weights = Counter({task: whole(weight, "a weight") for task, weight in enumerate(listed)})
        new = Measure(weights, whole(row["limit"], "a limit")).gathered(trial.lead)
        heaviest = trial.heaviest(trial.measures[row["measure"]], new.amounts)
        need(heaviest <= new.limit, f"a station can hold {heaviest} of weights {count}")
        trial.rows[f"weights {count}"] = new
    for _ in range(2 if "windows" in proof else 0):  # from each end
        trial.narrow([trial.rows[name] for name in typed(proof["windows"], list, "windows")])
        trial.turn()
    if "pass" in proof:
        return exhausted(trial, proof["pass"])

    # Rule 7.
    said = "counting the room that always stays empty beside a task, " * ("raised" in proof)
    said += "leaving room for the work before and after each task, " * ("windows" in proof)
    if "homeless" in proof:
        need(not trial.windows[trial.problem.index[proof["homeless"]]], "that task has a station")
        return f"{said}task {proof['homeless']} fits no station"
    name, first, last = proof["crowded"]
    run = range(whole(first, "a station", 1) - 1, whole(last, "a station", first, trial.stations))
    (amounts, limit, unit), inside = trial.rows[name], bits(run)
    total = sum(amounts[task] for task, window in trial.windows.items() if not window & ~inside)
    need(total > len(run) * limit, f"stations {first} to {last} can hold their tasks")
    said += "the tasks" + f" confined to stations {first} to {last}" * (len(run) < trial.stations)
    size = f"total {shown(total * unit)} in {name}" if name in trial.measures else f"weigh {total}"
    rounded = unit != 1 and limit * unit != trial.problem.cycle
    note = f" (every total is a multiple of {shown(unit)})" * rounded
    return f"{said} {size}, and no station holds more than {shown(limit * unit)}{note}"


def argument(trial: Trial, proof: Any) -> str:  # check a proof, and put it in a sentence
    reason, bound = contradiction(trial, proof), shown(trial.bound or Fraction(0))
    count, (goal, loads) = trial.problem.stations or trial.stations, trial.problem.words
    within = f"With only {count} station{'s' * (count > 1)}"
    if trial.bound is None:
        within = within if trial.problem.stations else "However many stations there are"
        return f"{within}, {reason}, so no plan exists."
    if trial.problem.stations:
        return f"{within} and {loads} below {bound}, {reason}, so the {goal} is at least {bound}."
    if "windows" in proof or proof.get("crowded", [])[1:] != [1, trial.stations]:
        return f"{within}, {reason}, so {bound} stations are needed."
    return f"{reason[0].upper()}{reason[1:]}, so {bound} stations are needed."


def claims(problem: Problem, data: Any) -> list[str]:  # the verdict, the question and the reason
    rules = "raised weights windows homeless crowded pass"
    proof = keyed(data["proof"], "the proof", "bound steps", rules)
    proven = None if proof["bound"] is None else problem.number(proof["bound"], "a bound")
    goal = f"least {problem.words[0]} on {problem.stations}" if problem.stations else "fewest"
    asked = f"Asked: the {goal} stations for {len(problem.ids)} tasks{' on a U-line' * problem.u}"
    asked += "." if problem.cycle is None else f", with no load over {shown(problem.cycle)}."
    if proven is None:
        claimed = [data["assignment"], data["objective"], data["bound"]]
        need(claimed == [None] * 3, "a proof that there is no plan comes with a plan or a bound")
        verdict = "Verified: there is no plan."
    else:
        value, bound = problem.objective(data["assignment"]), problem.value(data["bound"], "bound")
        need(value == problem.value(data["objective"], "objective"), "the plan has another value")
        need(bound <= proven <= value, f"the proof is of the bound {shown(proven)}")
        known = "it is optimal" if bound == value else f"no plan's is below {shown(bound)}"
        verdict = f"Verified: the plan's value is {shown(value)}, and {known}."
        if proven <= (0 if problem.stations else 1):
            return [verdict, asked, "No plan of any line has a lower value."]
    trial = Trial(problem, proven, whole(proof["steps"], "steps", 0, MOST_STEPS))
    return [verdict, asked, argument(trial, proof)]


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def verify(path: str) -> tuple[int, list[str]]:  # the exit code, and the sentences for it
    code, verdict = 2, "Not a certificate"
    try:
        with open(path, "rb") as file:
            text = file.read(MOST_BYTES + 1)
        need(len(text) <= MOST_BYTES, f"the file has over {MOST_BYTES:,} bytes")
        data = json.loads(text, parse_float=Decimal, parse_constant=int, object_pairs_hook=unique)
        keyed(data, "the file", "format problem assignment objective bound proof")
        whole(data["format"], "the format", 1, 1)
        problem = Problem(data["problem"])
        code, verdict = 1, "Not verified"
        return 0, claims(problem, data)
    except Exception as error:  # whatever goes wrong, nothing is accepted
        causes = {KeyError: f"{error} is missing or unknown", CycleError: "the arcs make a loop"}
        return code, [f"{verdict}: {causes.get(type(error), str(error) or repr(error))[:200]}."]


if __name__ == "__main__":
    status, lines = verify(sys.argv[1]) if len(sys.argv) == 2 else (2, [__doc__.splitlines()[0]])
    print("\n".join(line.encode("unicode_escape").decode() for line in lines))
    sys.exit(status)
