"""Users' own heuristics as methods."""
