"""The heuristics for a variant."""
