"""The MILP formulations as Pyomo models, and the adapter that solves and exports them."""

from typing import TYPE_CHECKING

from linebalance.core.lazy import exports

if TYPE_CHECKING:
    from linebalance.milp.balancing.builders import assignment_model as assignment_model
    from linebalance.milp.balancing.builders import line_model as line_model
    from linebalance.milp.balancing.builders import moves_model as moves_model
    from linebalance.milp.balancing.builders import overload_model as overload_model
    from linebalance.milp.balancing.builders import salbp1_model as salbp1_model
    from linebalance.milp.balancing.builders import salbp2_model as salbp2_model
    from linebalance.milp.balancing.builders import smoothing_model as smoothing_model
    from linebalance.milp.export import write_model as write_model
    from linebalance.milp.sequencing.builder import sequencing_model as sequencing_model
    from linebalance.modelling.solve import ModelResult as ModelResult
    from linebalance.modelling.solve import solve_model as solve_model

# Each name is imported on first use: the methods themselves need Pyomo only in their child process.
_HOMES = {
    "ModelResult": "..modelling.solve",
    "assignment_model": "balancing.builders",
    "moves_model": "balancing.builders",
    "overload_model": "balancing.builders",
    "line_model": "balancing.builders",
    "salbp1_model": "balancing.builders",
    "salbp2_model": "balancing.builders",
    "sequencing_model": "sequencing.builder",
    "smoothing_model": "balancing.builders",
    "solve_model": "..modelling.solve",
    "write_model": "export",
}

__all__ = list(_HOMES)
__getattr__, __dir__ = exports(__name__, _HOMES)
