"""`linebalance homework`."""

import re
from pathlib import Path
from typing import Annotated

from linebalance.cli import options, output, progress
from linebalance.cli.help import Help
from linebalance.cli.options import option
from linebalance.views.wording import counted

Students = Annotated[
    str, option("--students", "N|FILE", "How many there are, or a file with their names.")
]
Out = Annotated[Path, option("--out", "FOLDER", "For the sheets, the problems and the key.")]
Tasks = Annotated[int, option("--tasks", "N", "The tasks of each line.")]
Beat = Annotated[
    list[str] | None,
    option(
        "--beat",
        "RULE,...",
        "The rules that must miss the optimum, of lcr, kw, rpw, mft, fft and stt.  "
        "[default: lcr,kw,rpw]",
    ),
]
Stations = Annotated[
    int | None, option("--stations", "N", "The optimum of each line.  [default: 4 for 10 tasks]")
]
CycleTime = Annotated[int, option("--cycle-time", "TIME", "The cycle time, in whole seconds.")]
OrderStrength = Annotated[
    float, option("--order-strength", "SHARE", "Of task pairs that are ordered.")
]

HELP = Help(
    first=("--students", "--out", "--tasks", "--beat", "--seed"),
    groups={"The lines": ("--stations", "--cycle-time", "--order-strength")},
    reworded={"--seed": "Equal seeds give equal sets."},
    examples=(
        "linebalance homework --students 40 --seed 7 --out week3",
        "linebalance homework --students class.csv --tasks 12 --beat rpw,mft --out week4",
    ),
)


def command(
    students: Students,
    out: Out,
    tasks: Tasks = 10,
    beat: Beat = None,
    seed: options.Seed = 0,
    stations: Stations = None,
    cycle_time: CycleTime = 30,
    order_strength: OrderStrength = 0.5,
    as_json: options.Json = False,
) -> None:
    """Set a different line for each student.

    The lines are of like difficulty, and the named rules miss the optimum on each. A student's
    sheet is one HTML file, which works offline and prints.
    """
    from linebalance.homework import set_homework

    with progress.working("making the problems"):
        key = set_homework(
            int(students) if re.fullmatch(r"-?\d{1,18}", students) else Path(students),
            out,
            tasks=tasks,
            beat=("lcr", "kw", "rpw") if beat is None else options.listed(beat),
            seed=seed,
            stations=stations,
            cycle_time=cycle_time,
            order_strength=order_strength,
        )
    if as_json:
        output.print_records(key)
        return
    optimum = counted(key["optimum"].iloc[0], "station")
    output.say(f"Made {counted(len(key), 'line')} of {tasks} tasks. Each needs {optimum}.", "bold")
    output.say(f"Give each student their file from {out / 'sheets'}.")
    output.say(f"Keep the rest to yourself. The answers are in {out / 'key.html'}.")
