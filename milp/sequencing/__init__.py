"""Sequencing formulations."""
