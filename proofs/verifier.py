"""Check a line-balancing certificate: python -I -S verify.py FILE.json

Exits 0 if every claim follows from `problem`, 1 if not, and 2 for a file that is no certificate.
The rules are numbered as in linebalance's docs/certificates-rules.md, which proves each of them.
A set of tasks or stations is often an integer with a bit for each. Stations count from 0 here.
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
    volume_limit attribute_limits together apart station_accepts"""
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


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (last := bits.bit_length() - 1)
        bits ^= 1 << last


def shown(value: Fraction) -> str:
    decimal = Decimal(value.numerator) / value.denominator
    return f"{decimal:f}" if Fraction(decimal) == value else str(value)


class Measure(NamedTuple):  # whole amounts by task, of which no station holds more than `limit`
    amounts: Counter[int]
    limit: int
    unit: Fraction = Fraction(1)

    def gathered(self, into: list[int]) -> "Measure":
        totals: Counter[int] = Counter()
        for task, amount in self.amounts.items():
            totals[into[task]] += amount
        return Measure(totals, self.limit, self.unit)


class Problem:  # the question, with tasks numbered as they are listed
    def __init__(self, data: Any) -> None:
        tasks = typed(keyed(data, "the problem", "tasks", LINE_KEYS)["tasks"], list, "tasks")
        whole(data.get("format", 1), "the problem's format", 1, 1)
        whole(len(tasks), "the number of tasks", 1, MOST_TASKS)
        self.ids = [typed(keyed(t, "a task", "id time", TASK_KEYS)["id"], str, "id") for t in tasks]
        self.index = {name: task for task, name in enumerate(self.ids)}
        need(len(self.index) == len(tasks), "a task id is repeated")
        tables = [data.get(key, {}) for key in ("models", "attribute_limits", "station_accepts")]
        need(sum(map(len, tables)) * len(tasks) <= 10**7, "the problem is too large")
        self.before = {i: self.named(t.get("predecessors", [])) for i, t in enumerate(tasks)}
        self.order = list(TopologicalSorter(self.before).static_order())
        need(data.get("layout", "u") in ("straight", "u"), "the layout is unknown")
        need(data.get("model_load", "each") in ("average", "each"), "the model_load is unknown")
        self.u, self.denominator = data.get("layout") == "u", 1
        self.together = [self.named(g) for g in typed(data.get("together", []), list, "together")]
        self.allowed = [self.numbered(t["stations"]) if "stations" in t else ~0 for t in tasks]
        for task, keys in enumerate(tasks):
            self.allowed[task] &= ~self.numbered(keys.get("excluded_stations", []))
        for key, names in typed(data.get("station_accepts", {}), dict, "station_accepts").items():
            others = ~self.numbered([int(key) if fullmatch("[1-9][0-9]*", key) else key])
            for task in self.before.keys() - self.named(names):
                self.allowed[task] &= others

        self.models = models = self.numbers(data.get("models", {}), "models")
        demands = models or {"": Fraction(1)}
        need(total := sum(demands.values()), "every demand is 0")
        self.stations = "stations" in data and whole(data["stations"], "stations", 1, MOST_TASKS)
        self.cycle = self.number(data["cycle_time"], "cycle_time") if "cycle_time" in data else None
        if self.cycle is None and not self.stations:
            need(models and "available_time" in data, "the problem has no goal")
            self.cycle = self.number(data["available_time"], "available_time") / total
        times = [self.by_model(task["time"], "a time", demands) for task in tasks]
        rows = {"time": [sum(demands[m] * t[m] for m in t) / total for t in times]}
        if data.get("model_load") == "each" and len(models) > 1:
            need(not self.u, 'no certificate covers a U-line with model_load "each"')
            rows = {f"time of model {m}": [t.get(m, 0) for t in times] for m in models}
        self.times = {name: self.scaled(row, self.cycle) for name, row in rows.items()}
        self.measures = dict(self.times)
        if "volume_limit" in data:
            row = [sum(self.by_model(t.get("volume", 0), "a volume", [""]).values()) for t in tasks]
            self.measures["volume"] = self.scaled(row, self.number(data["volume_limit"], "a limit"))
        uses = [self.numbers(task.get("attributes", {}), "attributes") for task in tasks]
        for name, limit in self.numbers(data.get("attribute_limits", {}), "a limit").items():
            self.measures[f"attribute {name}"] = self.scaled([u.get(name, 0) for u in uses], limit)
        for count, group in enumerate(typed(data.get("apart", []), list, "apart"), 1):
            self.measures[f"apart group {count}"] = Measure(Counter(self.named(group)), 1)

    def named(self, names: Any) -> set[int]:
        return {self.index[name] for name in typed(names, list, "a list of task ids")}

    def numbered(self, stations: Any) -> int:
        listed = {whole(k, "a station", 1, MOST_TASKS) for k in typed(stations, list, "stations")}
        return sum(1 << (k - 1) for k in listed)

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
        need(type(value) is not dict or value.keys() <= self.models.keys(), "a model is unknown")
        return self.numbers(value if type(value) is dict else dict.fromkeys(plain, value), what)

    def scaled(self, row: list[Any], limit: Fraction | None) -> Measure:
        unit = Fraction(gcd(*(v.numerator for v in row)) or 1, lcm(*(v.denominator for v in row)))
        amounts = Counter({task: value // unit for task, value in enumerate(row) if value})
        return Measure(amounts, (sum(row) if limit is None else min(sum(row), limit)) // unit, unit)

    def value(self, given: Any, what: str) -> Fraction:  # a long decimal stands for a load
        value = self.number(given, what, 17)
        long = self.stations and type(given) is Decimal and len(given.as_tuple().digits) > 14
        loads = [round(value / time.unit) * time.unit for time in self.times.values() if long]
        return next((load for load in loads if abs(load - value) * 10**15 <= value), value)

    def objective(self, plan: Any) -> Fraction:  # rule 1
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
        peak = {n: max([0, *m.gathered(at).amounts.values()]) for n, m in self.measures.items()}
        for name, measure in self.measures.items():
            need(peak[name] <= measure.limit, f"a station is over its limit in {name}")
        cycle = max(peak[name] * time.unit for name, time in self.times.items())
        return cycle if self.stations else Fraction(max(at) + 1)


class Trial:  # rules 2 and 3: what holds of every plan below `bound`, or of all if that is None
    def __init__(self, problem: Problem, bound: Fraction | None, steps: int) -> None:
        self.problem, self.bound, self.steps, tasks = problem, bound, steps, range(len(problem.ids))
        enough = max(stations.bit_length() for stations in problem.allowed) + len(tasks)
        self.stations = min(enough, problem.stations or (ceil(bound) - 1 if bound else enough))
        self.lead, self.tasks, groups = list(tasks), list[int](), problem.together
        while not self.tasks:
            for group in groups:
                self.spend(len(tasks))
                first = min(joined := {self.lead[task] for task in group}, default=0)
                self.lead = [first if lead in joined else lead for lead in self.lead]
            node = list(tasks) if problem.u else self.lead
            self.before, self.after = ({task: set[int]() for task in node} for _ in range(2))
            for i, j in [(node[p], node[t]) for t in tasks for p in problem.before[t]]:
                self.before[j] |= {i} - {j}
                self.after[i] |= {j} - {i}
            try:
                self.tasks = list(TopologicalSorter(self.before).static_order())
            except CycleError as loop:
                groups = [loop.args[1]]
        self.measures = {name: m.gathered(self.lead) for name, m in problem.measures.items()}
        for name, (amounts, limit, unit) in self.measures.items():
            if bound and problem.stations and name in problem.times:
                self.measures[name] = Measure(amounts, min(limit, ceil(bound / unit) - 1), unit)
        self.rows = dict(self.measures)  # the measures, to which the weights are added
        self.allowed = dict.fromkeys(self.tasks, (1 << self.stations) - 1)
        for task in tasks:
            self.allowed[node[task]] &= problem.allowed[task]
        large = {t: 0 for m in self.measures.values() for t in m.amounts if m.amounts[t] > m.limit}
        self.windows, self.direction = self.allowed | large, "forward"
        self.earlier, self.later = dict.fromkeys(node, 0), dict.fromkeys(node, 0)
        for _ in () if problem.u else range(2):  # on a U-line, precedence orders no stations
            for task, other in ((t, other) for t in self.tasks for other in self.before[t]):
                self.earlier[task] |= self.earlier[other] | 1 << other
            self.turn()

    def spend(self, steps: int) -> None:
        self.steps -= steps
        need(self.steps >= 0, "the proof takes more steps than it says")

    def turn(self) -> None:  # look at the line from its other end
        self.tasks, self.before, self.after = self.tasks[::-1], self.after, self.before
        self.earlier, self.later = self.later, self.earlier
        self.direction = "backward" if self.direction == "forward" else "forward"
        for sets in (self.allowed, self.windows):
            sets.update({t: int(f"{s:0{self.stations}b}"[::-1], 2) for t, s in sets.items()})

    def raised(self, measure: Measure, task: int) -> int:  # rule 4
        amounts, room, sums = measure.amounts, measure.limit - measure.amounts[task], 1
        need(task in self.windows and room >= 0 and measure.limit <= WIDEST, "it cannot be raised")
        self.spend(len(self.tasks))
        for other in (other for other in amounts if other != task and not sums >> room):
            path = self.later[task] & self.earlier[other] | self.later[other] & self.earlier[task]
            totals = accumulate((amounts[each] for each in members(path)), initial=amounts[other])
            if all(total <= room for total in totals):
                sums |= (sums << amounts[other]) & ((2 << room) - 1)
        return measure.limit - (sums.bit_length() - 1)

    def heaviest(self, measure: Measure, weights: Counter[int]) -> int:  # rule 5
        best = [(0, 0)]  # the amount and minus the weight of each set that no other outdoes
        for size, weight in ((measure.amounts[task], w) for task, w in weights.items() if w):
            self.spend(len(best))
            both = best + [(a + size, w - weight) for a, w in best if a + size <= measure.limit]
            best = []
            for pair in sorted(both):
                if not best or pair[1] < best[-1][1]:
                    best.append(pair)
        return -best[-1][1]

    def narrow(self, rows: list[Measure]) -> None:  # rule 6, from this end and then turned round
        heads, windows = [dict[int, int]() for _ in rows], self.windows
        for task in self.tasks:
            earlier = list(members(self.earlier[task]))
            self.spend((1 + len(earlier)) * (1 + len(rows)))
            for other in self.before[task] if earlier else ():
                windows[task] &= -(windows[other] & -windows[other])  # from its first station on
            for (amounts, limit, _), head in zip(rows, heads, strict=True):
                earlier.sort(key=head.__getitem__, reverse=True)
                totals = zip(earlier, accumulate(amounts[other] for other in earlier), strict=True)
                head[task] = max((head[other] + total for other, total in totals), default=0)
                first = max(0, head[task] + amounts[task] - 1) // max(1, limit)
                windows[task] = windows[task] >> first << first
            first = (windows[task] & -windows[task]).bit_length() - 1
            for row, head in zip(rows, heads, strict=True):
                head[task] = max(head[task], first * max(1, row.limit))
        self.turn()


class Sweep:  # rules 8 to 10. Here tasks are numbered by their place in `order`.
    def __init__(self, trial: Trial, main: Measure, order: list[int]) -> None:
        trial.spend(len(order) * (len(order) + trial.stations + len(trial.rows)))
        self.trial, self.windows = trial, [trial.windows[task] for task in order]
        place, lead, grain = {t: i for i, t in enumerate(order)}, trial.lead, main.limit // WIDEST
        self.top = main.limit // (grain + 1)
        self.size = [main.amounts[task] // (grain + 1) for task in order]
        arcs, measures = [trial.before, trial.after], list(trial.measures.values())
        self.needs = [[sum(1 << place[o] for o in way[t]) for t in order] for way in arcs]
        self.frees = [[sorted(place[o] for o in way[t]) for t in order] for way in arcs[::-1]]
        group = Counter[int]()
        for task, i in place.items():
            group[lead[task]] |= 1 << i
        self.mates = [group[lead[task]] ^ 1 << i for task, i in place.items()]
        self.rows = [(row, trial.stations) for row in trial.rows.values()]
        for end in {window.bit_length() for window in self.windows}:
            due = {t: self.size[i] for t, i in place.items() if not self.windows[i] >> end}
            self.rows.append((Measure(Counter(due), self.top), end))
        self.width = max(r.amounts.total() + r.limit * end for r, end in self.rows).bit_length() + 1
        self.uses = [self.pack(m.amounts[task] for m in measures) for task in order]
        self.weighs = [self.pack(row.amounts[task] for row, _ in self.rows) for task in order]
        self.fit = fit = self.pack(1 << (self.width - 1) for _ in measures)
        self.empty = fit + self.pack(measure.limit for measure in measures)
        self.rivals, self.spare = [0] * len(order), [2 * self.top] * len(order)
        for j, task in enumerate(order):
            if not self.mates[j] and not any(m.amounts[task] for m in measures if m is not main):
                self.spare[j] = self.size[j] + (len(order) if grain else -1)
            for i, other in enumerate(() if trial.problem.u else order[:j]):
                follows_less = not trial.later[task] & ~trial.later[other]
                if follows_less and not trial.allowed[other] & ~trial.allowed[task]:
                    self.rivals[j] |= ((fit + self.uses[i] - self.uses[j]) & fit == fit) << i

    def pack(self, values: Iterable[int]) -> int:  # side by side, each in `width` bits
        return sum(value << (lane * self.width) for lane, value in enumerate(values))

    def candidates(self, state: int, barred: int) -> list[list[int]]:
        found: list[list[int]] = []  # tasks, each with its bit, its needs and its subtree's end
        listed = state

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

    def fill(self, states: dict[int, Any], listed: set[int], k: int, rest: int) -> dict[int, Any]:
        """Fill station k from each state in every way that leaves a size of at most `rest`."""
        barred = sum(1 << i for i, window in enumerate(self.windows) if not window >> k & 1)
        overdue = sum(1 << i for i, window in enumerate(self.windows) if not window >> (k + 1))
        size, spare, rivals, mates, top = self.size, self.spare, self.rivals, self.mates, self.top
        uses, fit, guard = self.uses, self.fit, self.pack(1 << (self.width - 1) for _ in self.rows)
        allowance = guard + self.pack(row.limit * max(0, end - k - 1) for row, end in self.rows)
        reached: dict[int, Any] = {}  # for each state, the size and the weights still to place

        def outdone(placed: int, room: int) -> bool:
            load = list(members(placed ^ state))
            for task, bit, needs, _ in entries:
                if not (bit & placed or needs & ~placed or mates[task]):
                    freed = [0] + [uses[other] for other in load if rivals[other] & bit]
                    if any((room + more - uses[task]) & fit == fit for more in freed):
                        return True
            return any(placed | 1 << task in listed for task in range(len(size)))

        def extend(at: int, placed: int, passed: int, due: int, idle: int, *sums: int) -> None:
            used, room, left = sums
            self.trial.spend(1)
            while least[at] <= top - used:
                task, bit, needs, skip = entries[at]
                if not (needs & ~placed or bit & (placed | passed)):
                    if (room - uses[task]) & fit == fit and not mates[task] & passed:
                        rival, full = (rivals[task] & passed).bit_length() - 1, used + size[task]
                        most = idle if rival < 0 else min(idle, spare[rival] - size[task])
                        if most >= 0 and (gaps[at + 1] >> full) & ((2 << most) - 1):
                            sums = full, room - uses[task], left - self.weighs[task]
                            extend(at + 1, placed | bit, passed, due | mates[task], most, *sums)
                    passed, idle = passed | bit, min(idle, spare[task])
                    if idle < 0 or due & bit or not (gaps[skip] >> used) & ((2 << idle) - 1):
                        return
                at = skip
            if top - used <= idle and not due & ~placed and (allowance - left) & guard == guard:
                if placed in listed:
                    reached[placed] = (work - used, left)
                elif not outdone(placed, room):
                    raise ValueError(f"a pass misses a state at its station {k + 1}")

        for state, (work, weight) in states.items():
            entries = self.candidates(state, barred)
            gaps, least = [1 << top] * (len(entries) + 1), [top + 1] * (len(entries) + 1)
            for at, (task, _, _, skip) in reversed(list(enumerate(entries))):
                gaps[at] = gaps[skip] | gaps[at + 1] >> size[task]
                least[at] = min(least[at + 1], size[task])
            extend(0, state, 0, overdue, min(top, top + rest - work), 0, self.empty, weight)
        need(len(reached) == len(listed), f"a pass cannot reach a state at its station {k + 1}")
        return reached


def exhausted(trial: Trial, passes: list[Any], main: Measure) -> str:  # rule 11
    holds, count, states = {"forward": {0: 0}, "backward": {0: 0}}, 0, {0: (0, 0)}
    for each in passes:
        other = holds["forward" if each["direction"] == "backward" else "backward"]
        if keyed(each, "a pass", "direction order states")["direction"] != trial.direction:
            trial.turn()
        need(each["direction"] == trial.direction, "a pass goes forward or backward")
        need(trial.direction == "forward" or not trial.problem.u, "a U-line has one end")
        order = [trial.problem.index[name] for name in typed(each["order"], list, "an order")]
        need(sorted(order) == sorted(trial.tasks), "a pass must order all the tasks")
        layers = [{int(state, 16) for state in text.split()} for text in each["states"]]
        need(len(layers) <= trial.stations, "a pass has too many stations")
        sweep, count = Sweep(trial, main, order), count + sum(map(len, layers))
        states = {0: (total := sum(sweep.size), sum(sweep.weighs))}
        for k, listed in enumerate(layers):
            later = trial.stations - 1 - k
            rest = min(most + (later - j) * sweep.top for j, most in other.items() if j <= later)
            states = sweep.fill(states, listed, k, rest)
            holds[trial.direction][k + 1] = max([0] + [total - w for w, _ in states.values()])
    need(not states, "the last pass does not run out of states")
    return f"every way to fill the stations in turn comes to a dead end (states checked: {count:,})"


def contradiction(trial: Trial, proof: Any) -> str:
    """Apply a proof's rules, and say why the plans that `trial` is about cannot exist."""
    for name, task, amount in typed(proof.get("raised", []), list, "raised"):
        measure, task = trial.measures[name], trial.problem.index[task]
        least, most = measure.amounts[task], trial.raised(measure, task)
        measure.amounts[task] = whole(amount, "a raised amount", least, most)
    for count, row in enumerate(typed(proof.get("weights", []), list, "weights"), 1):
        given = typed(keyed(row, "a row", "measure limit weights")["weights"], list, "weights")
        weights = Counter({task: whole(weight, "a weight") for task, weight in enumerate(given)})
        new = Measure(weights, whole(row["limit"], "a limit")).gathered(trial.lead)
        heaviest = trial.heaviest(trial.measures[row["measure"]], new.amounts)
        need(heaviest <= new.limit, f"a station can hold {heaviest} of weights {count}")
        trial.rows[f"weights {count}"] = new
    for _ in range(2 if "windows" in proof else 0):
        trial.narrow([trial.rows[name] for name in typed(proof["windows"], list, "windows")])
    need(len(proof.keys() & {"homeless", "crowded", "passes"}) == 1, "a proof has one conclusion")
    if "passes" in proof:
        return exhausted(trial, proof["passes"], trial.measures[proof["measure"]])
    given = "counting the room that always stays empty beside a task, " * ("raised" in proof)
    given += "leaving room for the work before and after each task, " * ("windows" in proof)
    if "homeless" in proof:  # rule 7
        need(not trial.windows[trial.problem.index[proof["homeless"]]], "that task has a station")
        return f"{given}task {proof['homeless']} fits no station"
    name, first, last = proof["crowded"]
    count = whole(last, "a station", whole(first, "a station", 1), trial.stations) - first + 1
    (amounts, limit, unit), inside = trial.rows[name], ((1 << count) - 1) << (first - 1)
    total = sum(amounts[task] for task, window in trial.windows.items() if not window & ~inside)
    need(total > count * limit, f"stations {first} to {last} can hold their tasks")
    given += "the tasks" + f" confined to stations {first} to {last}" * (count < trial.stations)
    size = f"total {shown(total * unit)} in {name}" if name in trial.measures else f"weigh {total}"
    return f"{given} {size}, and no station holds more than {shown(limit * unit)}"


def legend(trial: Trial, proof: Any) -> str:
    """Which tasks have which weight, if the proof is no more than one row of a few weights."""
    if "crowded" not in proof or proof["crowded"][0] != "weights 1":
        return ""
    name, sizes = proof["weights"][0]["measure"], dict[int, list[Fraction]]()
    amounts, _, unit = trial.measures[name]
    for task, weight in (+trial.rows["weights 1"].amounts).most_common():
        sizes.setdefault(weight, []).append(amounts[task] * unit)
    spans = {w: " to ".join(map(shown, sorted({min(s), max(s)}))) for w, s in sizes.items()}
    parts = [f"{w} for {name} {span} ({len(sizes[w])} such)" for w, span in spans.items()]
    return f" The weights are {', '.join(parts)}." if len(parts) < 5 else ""


def argument(trial: Trial, proof: Any) -> str:
    reason, bound = contradiction(trial, proof), shown(trial.bound or Fraction(0))
    if trial.bound is None:
        reason += ", so no plan exists."
    elif trial.problem.stations:
        reason = f"with loads below {bound}, {reason}, so the cycle time is at least {bound}."
    elif "windows" in proof or proof.get("crowded", [])[1:] != [1, trial.stations]:
        reason = f"with no station after {trial.stations}, {reason}, so {bound} are needed."
    else:
        reason += f", so {bound} stations are needed."
    return reason[0].upper() + reason[1:] + legend(trial, proof)


def claims(problem: Problem, data: Any) -> list[str]:
    optional = "raised weights windows homeless crowded measure passes"
    proof = keyed(data["proof"], "the proof", "bound steps", optional)
    proven = None if proof["bound"] is None else problem.number(proof["bound"], "a bound")
    goal = f"the least cycle time on {problem.stations}" if problem.stations else "the fewest"
    asked = f"Asked: {goal} stations for {len(problem.ids)} tasks{' on a U-line' * problem.u}"
    asked += "." if problem.cycle is None else f", with no load over {shown(problem.cycle)}."
    if proven is None:
        claimed = [data["assignment"], data["objective"], data["bound"]]
        need(claimed == [None] * 3, "a proof that there is no plan comes with a plan or a bound")
        verdict = "Verified: there is no plan."
    else:
        value, bound = problem.objective(data["assignment"]), problem.value(data["bound"], "bound")
        need(value == problem.value(data["objective"], "objective"), "the plan has another value")
        need(bound <= proven <= value, f"the proof is of the bound {shown(proven)}")
        verdict = f"Verified: the plan's value is {shown(value)}, and "
        verdict += "it is optimal." if bound == value else f"no plan's is below {shown(bound)}."
        if proven <= (0 if problem.stations else 1):
            return [verdict, asked, "No plan of any line has a lower value."]
    trial = Trial(problem, proven, whole(proof["steps"], "steps", 0, MOST_STEPS))
    return [verdict, asked, argument(trial, proof)]


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def verify(path: str) -> tuple[int, list[str]]:
    """The exit code for a file, and the sentences that explain it."""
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
        cause = f"{error} is missing or unknown" if type(error) is KeyError else str(error)
        return code, [f"{verdict}: {cause[:200]}."]


if __name__ == "__main__":
    status, lines = verify(sys.argv[1]) if len(sys.argv) == 2 else (2, [__doc__.splitlines()[0]])
    print("\n".join(line.encode("unicode_escape").decode() for line in lines))
    sys.exit(status)
