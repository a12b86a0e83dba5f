"""Sequencing a mix: the method table, `auto` and the result."""
