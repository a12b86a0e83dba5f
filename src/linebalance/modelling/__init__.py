"""Solving a Pyomo model that a user may have changed."""
