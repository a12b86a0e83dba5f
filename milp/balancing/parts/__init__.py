"""A part of the model for each rule. A plain line has none."""
