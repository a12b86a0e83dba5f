"""Problems, plans, results, the checker, bounds and file formats."""
