"""Minimising any objective, first or second, by reducing it to what the methods solve."""
