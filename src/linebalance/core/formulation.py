"""The names of the MILP's formulations and of their switches. See docs/formulations.md."""

from collections.abc import Iterable
from typing import NamedTuple

from linebalance.core.errors import InputError

FORMS = ("patterson-albracht", "bowman-white", "ritt-costa", "step")
CUTS = ("bound", "raised", "packing", "progress", "ends")
# The rules that the named formulations are written for.
FORMULATED = frozenset(
    {
        "volume_limit",
        "attribute_limits",
        "together",
        "apart",
        "station_accepts",
        "task stations",
        'model_load = "each"',
    }
)


class Formulation(NamedTuple):
    """How a model is written. With no `form`, each model takes the one that suits it."""

    form: str | None = None
    windows: bool = True
    cuts: frozenset[str] = frozenset(CUTS)

    @property
    def name(self) -> str | None:
        """What `formulation_named` reads back."""
        off = [f"no-{cut}" for cut in CUTS if cut not in self.cuts] if self.cuts else ["no-cuts"]
        return "+".join(filter(None, [self.form, "no-windows" * (not self.windows), *off])) or None


USUAL = Formulation()


def formulation_named(
    name: str | None, windows: bool | None = None, cuts: Iterable[str] | bool | None = None
) -> Formulation:
    """Read a form and its switches, as in "step+no-cuts+packing". Keywords overrule switches."""
    if not isinstance(name, str | None):
        raise InputError(f"a formulation is a name, such as {FORMS[-1]!r}, not {name!r}")
    chosen = USUAL
    for word in [] if name is None else name.lower().replace("_", "-").split("+"):
        chosen = _switched(chosen, word.strip())
    if windows is not None:
        chosen = chosen._replace(windows=bool(windows))
    return chosen if cuts is None else chosen._replace(cuts=_families(cuts))


def _switched(chosen: Formulation, word: str) -> Formulation:
    on, switch = not word.startswith("no-"), word.removeprefix("no-")
    if word in FORMS:
        if chosen.form is not None:
            raise InputError(f"give one formulation, not both {chosen.form} and {word}")
        return chosen._replace(form=word)
    if switch == "windows":
        return chosen._replace(windows=on)
    if switch not in (*CUTS, "cuts"):
        raise InputError(
            f"unknown formulation {word!r}; choose from {', '.join(FORMS)}, and add switches as in "
            f"step+no-windows, for windows, cuts, {', '.join(CUTS)}"
        )
    named = _families(switch == "cuts" or switch)
    return chosen._replace(cuts=chosen.cuts | named if on else chosen.cuts - named)


def _families(cuts: Iterable[str] | bool) -> frozenset[str]:
    if isinstance(cuts, bool):
        return frozenset(CUTS if cuts else ())
    names = list(cuts) if isinstance(cuts, Iterable) and not isinstance(cuts, str) else [cuts]
    for name in names:
        if name not in CUTS:
            raise InputError(f"unknown family of cuts {name!r}; choose from {', '.join(CUTS)}")
    return frozenset(map(str, names))
