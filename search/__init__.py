"""Exact combinatorial search."""
