"""One formulation for U-lines, operators, machines, uncertain times, workers and setups."""
