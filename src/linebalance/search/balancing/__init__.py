"""Station-by-station search for balancing."""
