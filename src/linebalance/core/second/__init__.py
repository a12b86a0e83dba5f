"""Second objectives in whole numbers, and the limit on moves."""
