"""Stations with two hands, in the whole numbers that the methods work with."""
