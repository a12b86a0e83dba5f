"""The formulations by name. They differ in how they say that task i comes before task j.

x(i,k) is 1 if task i is at station k, and y(i,k) if it is there or earlier. See
docs/formulations.md.
"""

from linebalance.milp.balancing.base import Direct, Rows, Stations
from linebalance.milp.balancing.layout import Layout


class BowmanWhite(Direct):
    def precedence(self) -> Rows:
        """x(j,k) ≤ Σ x(i,h) over h ≤ k, for each arc and station."""
        for i, j, k in self.contested():
            yield (i, j, k), self.x(j, k) <= self.y(i, k)


class RittCosta(Direct):
    def precedence(self) -> Rows:
        """Σ x(j,h) ≤ Σ x(i,h), both over h ≤ k, for each arc and station."""
        for i, j, k in self.contested():
            yield (i, j, k), self.y(j, k) <= self.y(i, k)


_FORMS = {
    "patterson-albracht": Direct,
    "bowman-white": BowmanWhite,
    "ritt-costa": RittCosta,
    "step": Stations,
}


def variables_for(layout: Layout, name: str, usual: type[Stations]) -> Stations:
    """A model with the variables of the layout's formulation, or else the `usual` ones."""
    return _FORMS.get(layout.formulation.form or "", usual)(layout, name)
