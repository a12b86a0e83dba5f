"""Checking someone else's plan."""
