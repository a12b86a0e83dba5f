"""A `Choice` for tests of the methods that minimise summed objectives."""

from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run, Score
from linebalance.minimising.question import Question
from linebalance.minimising.second import among_equals


def choice_at(problem, then, first):
    """The least `then` among the plans whose first objective is `first` or better."""
    run = Run(lambda plan: Score(first), Options())
    run.offer(object(), None)
    question = Question.first(problem.line, problem.goal)
    return among_equals(question, run, objective_named(then, problem.line)).choice()
