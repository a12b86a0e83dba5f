"""The balancing problem, its checker, bounds and preprocessing."""
