"""The sequencing problem, its evaluator and bounds."""
