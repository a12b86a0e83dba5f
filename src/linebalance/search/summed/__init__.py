"""The exact search for an objective that is a sum over the stations."""
