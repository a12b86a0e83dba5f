"""Telling the tasks in a table from spare rows, notes and totals."""
