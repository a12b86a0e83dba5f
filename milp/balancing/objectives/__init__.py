"""What a balancing model can minimise."""
