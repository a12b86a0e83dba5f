"""Bounds for lines whose station times depend on a worker or on an order."""
