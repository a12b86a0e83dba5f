"""Running, saving and summarising campaigns."""
