"""The clock of a solve, compilation, and child processes."""
