"""Metaheuristics on task orders, and their decoder."""
