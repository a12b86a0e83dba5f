"""From a table with a row per task to a line."""
