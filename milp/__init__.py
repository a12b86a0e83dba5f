"""Pyomo formulations and the solver adapter."""
