"""Saved JSON results, read back and checked again."""
