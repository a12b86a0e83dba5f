"""The formulations of moves and overload, and the MILP as their second proof."""
