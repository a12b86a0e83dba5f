"""Results in words, plots and reports."""
