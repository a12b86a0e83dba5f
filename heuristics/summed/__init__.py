"""Heuristics for the objectives that are sums over the stations."""
