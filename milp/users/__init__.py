"""Reading a user's Pyomo model: all that it says is honoured, or refused by name."""
