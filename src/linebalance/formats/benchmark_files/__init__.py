"""The public benchmarks' own formats."""
