"""The balancing MILP: a base, a part for each rule, and an objective. See docs/milp.md."""
