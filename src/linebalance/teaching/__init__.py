"""How the exact methods work, on small lines. For display only: no result rests on it."""
