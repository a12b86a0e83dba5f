"""Balancing formulations."""
