"""Local search on whole plans."""
