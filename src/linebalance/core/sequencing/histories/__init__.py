"""A lower bound from histories: short runs of units, each costing what it makes unavoidable."""
