"""A command's `--help`: the few flags that matter, the others in groups, and two examples."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from typer.core import TyperCommand

from linebalance.core.balancing import keys
from linebalance.core.balancing.rules.table import RULE_KEYS

_FIRST, _OTHERS = "Main options", "Other options"
_GROUPS = {
    "The goal": (
        *(key.flag for key in (*keys.GOAL, keys.RATE, keys.AVAILABLE_TIME, *keys.OBJECTIVE_KEYS)),
        "--smooth",
    ),
    "The line": tuple(key.flag for key in (*RULE_KEYS, keys.PIN) if key.help),
    "The conveyor, for a sequence": (
        *("--launch-interval", "--station-lengths", "--conveyor-speed", "--boundaries"),
        *("--weights", "--whole-plan", "--pareto"),
    ),
    "Reading a table": (
        *("--sheet", "--columns", "--encoding", "--precedence", "--models", "--workers"),
        *("--setups", "--backward-setups"),
    ),
    "Solving": (
        *("--method", "--time-limit", "--seed", "--seeds", "--threads", "--start", "--param"),
        *("--no-warm-start", "--solver", "--formulation", "--memory-limit"),
    ),
    "Output": (
        *("--out", "--report", "--plot", "--plot-kind", "--json", "--explain", "--export-model"),
        *("--certificate", "--certificates", "--proof-time", "--handout"),
    ),
}


@dataclass(frozen=True)
class Help:
    """How a command's flags are shown. Its module keeps this as `HELP`.

    Attributes
    ----------
    examples
        Whole command lines.
    first
        The few flags that most users need.
    groups
        Headings of its own, with their flags. They stand before the shared ones.
    reworded
        What a shared flag means here.
    hidden
        Flags that it takes only to say why it cannot honour them.
    """

    examples: Sequence[str] = ()
    first: Sequence[str] = ()
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    reworded: Mapping[str, str] = field(default_factory=dict)
    hidden: Collection[str] = ()


def command_class(shown: Help) -> type[TyperCommand]:
    """What Typer needs to show a command's help in this way."""

    class Grouped(TyperCommand):
        def format_options(self, ctx: Any, formatter: Any) -> None:
            for heading, parameters in _sections(self.get_params(ctx), shown).items():
                records = [each.get_help_record(ctx) for each in parameters]
                if any(records):
                    with formatter.section(heading):
                        formatter.write_dl(list(filter(None, records)))

        def format_epilog(self, ctx: Any, formatter: Any) -> None:
            if shown.examples:
                with formatter.section("Examples"):
                    formatter.write("".join(f"  {example}\n" for example in shown.examples))

    return Grouped


def _sections(parameters: Sequence[Any], shown: Help) -> dict[str, list[Any]]:
    """The parameters under their headings. Each stands under the first that lists it."""
    sections = {"Arguments": [each for each in parameters if each.param_type_name == "argument"]}
    left = {each.opts[0]: each for each in parameters if each.param_type_name == "option"}
    for flag in shown.hidden:
        left.pop(flag, None)
    for flag, meaning in shown.reworded.items():
        left[flag].help = meaning
    for heading, flags in [(_FIRST, shown.first), *shown.groups.items(), *_GROUPS.items()]:
        sections.setdefault(heading, []).extend(left.pop(flag) for flag in flags if flag in left)
    return sections | {_OTHERS: list(left.values())}
