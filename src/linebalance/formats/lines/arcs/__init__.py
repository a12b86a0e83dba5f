"""Precedence, from a table's columns and from other sheets."""
