"""Heuristics for lines with workers or setups."""
