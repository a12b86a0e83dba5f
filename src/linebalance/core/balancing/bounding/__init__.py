"""Relaxations of a problem at one cycle time, from which bounds follow."""
