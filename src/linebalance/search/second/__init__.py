"""The exact search for a second objective, or within a limit on moves."""
