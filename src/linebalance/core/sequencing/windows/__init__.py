"""A lower bound from windows: short runs of units, each costing what it makes unavoidable."""
