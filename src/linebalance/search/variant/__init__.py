"""The exact search for a variant: dynamic programming over the sets of placed tasks."""
