import numpy as np
import pytest

from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.problem import Placement
from linebalance.core.formulation import FORMS
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing import driver
from linebalance.milp.balancing.trials import ModelTrials


@pytest.mark.parametrize("formulation", FORMS)
def test_milp_finds_a_plan_by_re_solving(formulation, monkeypatch):
    """Eight stations do, but the idle time that frees one is spread over all nine."""
    tasks = [Task(str(i), 1, (str(i - 3),) if i > 2 else ()) for i in range(32)]
    line = Line(tuple(tasks), cycle_time=4)
    problem = build_problem(line, choose_goal(line))
    run = Run(problem.judge, Options(formulation=formulation))
    order = np.array([int(name) for (name,) in problem.members])
    run.offer(Placement(order * 9 // 32), "start")
    run.prove(8, "bounds")
    monkeypatch.setattr(ModelTrials, "decide", lambda *_, **__: pytest.fail("a whole trial"))
    monkeypatch.setattr(ModelTrials, "glance", lambda _: None)
    driver.solve(problem, run)
    assert (run.closed, run.objective, run.record.found_by) == (True, 8, "re-solving")
