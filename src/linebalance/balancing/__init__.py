"""Balancing a line: the method table, `auto` and the result."""
