"""The second step: from cells to a table with a header."""
