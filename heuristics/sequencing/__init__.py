"""Sequencing heuristics."""
