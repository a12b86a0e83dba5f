"""A user's own variant: its functions, their answers, and the loads that they are asked about."""
