"""The ways to write a balancing model, and the rows that strengthen it."""
