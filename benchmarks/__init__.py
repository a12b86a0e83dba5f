"""The research harness."""
