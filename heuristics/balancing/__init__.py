"""Balancing heuristics."""
