"""The MILP of a variant, which chooses among the enumerated loads."""
