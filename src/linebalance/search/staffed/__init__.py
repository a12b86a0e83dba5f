"""The exact search with workers or setups. See docs/appendix/workers-and-setups.md."""
