"""Solving with a second objective, or with a limit on moves."""
