"""The shortest schedule of one station's tasks on two hands. This is part of the checker.

Schedules grow a job at a time, in the order of their starts. Only the most promising are kept, in
ever greater numbers, until none had to be dropped or the effort is spent.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

# Partial schedules to look at: while the best is too long, and once it is short enough.
_EFFORT, _SPARE_EFFORT = 1_200_000, 8_000


class Option(NamedTuple):
    how: str
    hands: tuple[int, ...]
    time: int


class StationJob(NamedTuple):
    """The jobs that it comes `after` are listed before it. Its `start` may be fixed."""

    options: tuple[Option, ...]
    after: tuple[int, ...]
    start: int | None


class Schedule(NamedTuple):
    length: int
    hows: tuple[str, ...]
    starts: tuple[int, ...]
    is_shortest: bool


class _Partial(NamedTuple):
    """The jobs in `done` have started. The hands are `free` from these times on.

    `running` has the job that ends after the first of those times, if there is one.
    """

    done: int
    free: tuple[int, int]
    running: int


@lru_cache(maxsize=4096)
def shortest_schedule(jobs: tuple[StationJob, ...], enough: float) -> Schedule | None:
    """None if no schedule keeps the options and the fixed starts.

    Little effort goes into shortening one whose length is `enough`.
    """
    if not all(job.options for job in jobs):
        return None
    beams = [_Beam(jobs)]
    if all(job.start is None for job in jobs):
        beams.append(_Beam(_turned_round(jobs)))
    best: Schedule | None = None
    width = 1
    while True:
        for beam in beams:
            found, dropped = beam.shorter_than(inf if best is None else best.length, width)
            if found is not None:
                best = found if beam is beams[0] else _mirrored(found, jobs)
            if not dropped:
                return best and best._replace(is_shortest=True)
        width *= 4
        will_do = best is not None and best.length <= enough
        if 4 * sum(beam.looked_at for beam in beams) > (_SPARE_EFFORT if will_do else _EFFORT):
            return best


def _turned_round(jobs: tuple[StationJob, ...]) -> tuple[StationJob, ...]:
    last = len(jobs) - 1
    return tuple(
        job._replace(after=tuple(last - j for j, other in enumerate(jobs) if i in other.after))
        for i, job in reversed(list(enumerate(jobs)))
    )


def _mirrored(backward: Schedule, jobs: tuple[StationJob, ...]) -> Schedule:
    """The schedule of the jobs that were turned round, with each as early as its order allows."""
    hows = backward.hows[::-1]
    taken = [
        next(o for o in job.options if o.how == how) for job, how in zip(jobs, hows, strict=True)
    ]
    spans = [
        (-start - o.time, -start) for start, o in zip(backward.starts[::-1], taken, strict=True)
    ]
    free, starts = [0, 0], [0] * len(jobs)
    for i in sorted(range(len(jobs)), key=spans.__getitem__):
        ends = [starts[before] + taken[before].time for before in jobs[i].after]
        starts[i] = max(ends + [free[hand] for hand in taken[i].hands])
        for hand in taken[i].hands:
            free[hand] = starts[i] + taken[i].time
    return Schedule(max(free), hows, tuple(starts), False)


class _Beam:
    def __init__(self, jobs: tuple[StationJob, ...]) -> None:
        self._jobs, self.looked_at = jobs, 0
        self._needs = [sum(1 << before for before in set(job.after)) for job in jobs]
        # The least that each job takes of the first hand, of the second, and of the two together.
        self._work = [
            [
                min(o.time * len(set(o.hands) & hands) for o in job.options)
                for hands in ({0}, {1}, {0, 1})
            ]
            for job in jobs
        ]
        self._quickest = [min(option.time for option in job.options) for job in jobs]
        self._chain = list(self._quickest)  # from each job's start to the end of all that follow it
        for i in reversed(range(len(jobs))):
            for before in jobs[i].after:
                chain = self._quickest[before] + self._chain[i]
                self._chain[before] = max(self._chain[before], chain)

    def shorter_than(self, limit: float, width: int) -> tuple[Schedule | None, bool]:
        """The best schedule below a limit, and whether a partial one was dropped for the width."""
        kept: dict[_Partial, Any] = {_Partial(0, (0, 0), -1): None}
        dropped = False
        for _ in self._jobs:
            grown = {}
            for partial, steps in kept.items():
                for promise, longer, step in self._longer(partial):
                    if promise[0] < limit and longer not in grown:
                        grown[longer] = (promise, (step, steps))
            best = sorted(grown, key=lambda partial: grown[partial][0])
            dropped |= len(best) > width
            kept = {partial: grown[partial][1] for partial in best[:width]}
        if not kept:
            return None, dropped
        whole = min(kept, key=lambda partial: max(partial.free))
        steps, chosen = kept[whole], []
        while steps:
            step, steps = steps
            chosen.append(step)
        _, hows, starts = zip(*sorted(chosen), strict=True)
        return Schedule(max(whole.free), hows, starts, False), dropped

    def _longer(self, partial: _Partial) -> Iterator[tuple[tuple[int, int], _Partial, Any]]:
        """Each way to start one more job. Its promise begins with a bound on the length."""
        done, free, running = partial
        left = [i for i in range(len(self._jobs)) if not done >> i & 1]
        work = [sum(self._work[i][kind] for i in left) for kind in range(3)]
        chains = sum(self._chain[i] + self._quickest[i] for i in left)
        longest = max(self._chain[i] for i in left)
        fixed = [start for i in left if (start := self._jobs[i].start) is not None]
        for i in (i for i in left if not self._needs[i] & ~done):
            job, own = self._jobs[i], self._work[i]
            for how, hands, time in job.options:
                self.looked_at += 1
                start = max(free) if running in job.after else max(free[hand] for hand in hands)
                if job.start is not None and job.start < start:
                    continue
                start = start if job.start is None else job.start
                if fixed and start > min(fixed):
                    continue
                end = start + time
                first, second = (end if h in hands else max(free[h], start) for h in (0, 1))
                busy = first + second + work[2] - own[2]
                least = max(
                    first + work[0] - own[0],
                    second + work[1] - own[1],
                    -(-busy // 2),
                    start + longest,
                    end + self._chain[i] - self._quickest[i],
                )
                last = -1 if first == second else i if end == max(first, second) else running
                urgency = 8 * busy + chains - self._chain[i] - self._quickest[i]
                yield (
                    (least, urgency),
                    _Partial(done | 1 << i, (first, second), last),
                    (i, how, start),
                )
