"""A search that gives tasks to workers, and lets the order of the workers follow."""
