"""What the child process does for the driver. It sends each plan as a `Placement`."""

from linebalance.core.runtime.serving import Channel
from linebalance.milp.adapter import solve_program
from linebalance.milp.exact import Verdict, solve_exactly
from linebalance.milp.line_types.goals import Trial
from linebalance.milp.line_types.scope import Scope
from linebalance.milp.settings import Settings


def trial(channel: Channel, settings: Settings, scope: Scope, most_shared: int | None) -> Verdict:
    referee = Trial(scope, most_shared)
    return solve_exactly(
        referee.stations.model,
        referee,
        lambda program, listener: solve_program(program, settings, listener),
        found=lambda: channel.send(referee.placement()),
        stop=lambda: channel.cancelled,
    )
