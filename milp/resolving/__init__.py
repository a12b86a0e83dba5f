"""Finding plans by solving a model again, a few stations at a time."""
